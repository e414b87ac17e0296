import { Duration, Size, Stack } from "aws-cdk-lib";
import { Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Architecture, Code, Function as LambdaFunction, Runtime } from "aws-cdk-lib/aws-lambda";
import type { LogGroup } from "aws-cdk-lib/aws-logs";
import { Construct } from "constructs";
import {
  FUNCTIONS,
  type FunctionDeclaration,
  type FunctionName,
  SETTINGS_VARIABLE,
  type Settings,
} from "../storage/platform/resources.ts";
import { acknowledge } from "./acknowledge.ts";
import { BUNDLE_HANDLER, bundle } from "./bundle.ts";
import { GRANTS } from "./grants.ts";
import { logGroup } from "./logs.ts";
import { withStagingFolder } from "./staging.ts";
import { type Resources, statementsOf, WILDCARDS_REASON } from "./statements.ts";

interface FunctionsProps {
  readonly market: string;
  readonly settings: Settings;
  readonly resources: Resources;
}

/** Every declared function, each with a role of its own. They share a log group, so one query follows a run. */
export class Functions extends Construct {
  readonly logs: LogGroup;
  readonly byName: Readonly<Record<FunctionName, LambdaFunction>>;

  constructor(scope: Construct, id: string, props: FunctionsProps) {
    super(scope, id);
    this.logs = logGroup(this, `/gridsettle/${props.market}/functions`);
    const names = Object.keys(FUNCTIONS) as FunctionName[];
    const functions = names.map((name) => [name, this.#function(name, props)]);
    this.byName = Object.fromEntries(functions);
    acknowledge(this, { L1: "Node 24 is the release that the code is tested on, embedded and bundled." });
  }

  #function(name: FunctionName, { market, settings, resources }: FunctionsProps): LambdaFunction {
    const { purpose, memoryMb, timeoutSeconds, diskMb }: FunctionDeclaration = FUNCTIONS[name];
    const role = new Role(this, `${name}Role`, { assumedBy: new ServicePrincipal("lambda.amazonaws.com") });
    for (const statement of statementsOf(GRANTS[name], resources)) role.addToPolicy(statement);
    this.logs.grantWrite(role);
    acknowledge(role, { IAM5: WILDCARDS_REASON });
    return withStagingFolder((folder) => {
      bundle(name, folder);
      return new LambdaFunction(this, name, {
        functionName: `${market}-${name}`,
        description: purpose,
        runtime: Runtime.NODEJS_24_X,
        architecture: Architecture.ARM_64,
        code: Code.fromAsset(folder),
        handler: BUNDLE_HANDLER,
        memorySize: memoryMb,
        timeout: Duration.seconds(timeoutSeconds),
        ephemeralStorageSize: diskMb === undefined ? undefined : Size.mebibytes(diskMb),
        environment: { [SETTINGS_VARIABLE]: Stack.of(this).toJsonString(settings), POWERTOOLS_SERVICE_NAME: market },
        logGroup: this.logs,
        role,
      });
    });
  }
}
