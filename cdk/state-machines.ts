import { ArnFormat, Stack } from "aws-cdk-lib";
import { Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { LogGroup } from "aws-cdk-lib/aws-logs";
import { DefinitionBody, LogLevel, StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { Construct } from "constructs";
import { DEFINITIONS } from "../statemachines/definitions.ts";
import type { ArnOf, Definition } from "../statemachines/language.ts";
import type { FunctionName } from "../storage/platform/resources.ts";
import { acknowledge } from "./acknowledge.ts";
import { logGroup } from "./logs.ts";
import { allow } from "./statements.ts";

/** The machines have fixed names, so that the functions they call can be told their ARNs before they exist. */
export function arnPrefixOf(stack: Stack, resource: "stateMachine" | "execution"): string {
  const arnFormat = ArnFormat.COLON_RESOURCE_NAME;
  return stack.formatArn({ service: "states", resource, resourceName: `${stack.stackName}-`, arnFormat });
}

export class StateMachines extends Construct {
  readonly byName: ReadonlyMap<string, StateMachine>;

  constructor(scope: Construct, id: string, functions: Readonly<Record<FunctionName, IFunction>>) {
    super(scope, id);
    const logs = logGroup(this, `/aws/vendedlogs/states/${Stack.of(this).stackName}`);
    this.byName = new Map(
      Object.entries(DEFINITIONS).map(([name, define]) => [name, this.#machine(name, define, functions, logs)]),
    );
    acknowledge(this, {
      IAM5: "The wildcards stand for the machine's own executions, and for log delivery, which takes no resource.",
      SF2: "A run's execution waits for days and fans out over hundreds of children. The run's id in the logs traces it.",
    });
  }

  #machine(
    name: string,
    define: (arnOf: ArnOf) => Definition,
    functions: Readonly<Record<FunctionName, IFunction>>,
    logs: LogGroup,
  ): StateMachine {
    const stack = Stack.of(this);
    const called = new Set<string>();
    const definition = define((functionName) => {
      called.add(functions[functionName].functionArn);
      return functions[functionName].functionArn;
    });
    const executions = `${arnPrefixOf(stack, "execution")}${name}`;
    const statements = [
      ...allow(["lambda:InvokeFunction"], [...called]),
      // A Distributed Map runs its items as executions of the same machine, named `<machine>/<label>:<id>`.
      ...allow(["states:StartExecution"], [`${arnPrefixOf(stack, "stateMachine")}${name}`]),
      ...allow(["states:DescribeExecution", "states:StopExecution"], [`${executions}:*`, `${executions}/*`]),
      ...allow(["states:RedriveExecution"], [`${executions}/*`]),
    ];
    const role = new Role(this, `${name}Role`, { assumedBy: new ServicePrincipal("states.amazonaws.com") });
    for (const statement of statements) role.addToPolicy(statement);
    return new StateMachine(this, name, {
      stateMachineName: `${stack.stackName}-${name}`,
      definitionBody: DefinitionBody.fromString(JSON.stringify(definition)),
      logs: { destination: logs, level: LogLevel.ALL, includeExecutionData: false },
      role,
    });
  }
}
