import { Duration, RemovalPolicy, Stack } from "aws-cdk-lib";
import {
  AccountRecovery,
  CfnManagedLoginBranding,
  ClientAttributes,
  FeaturePlan,
  ManagedLoginVersion,
  Mfa,
  OAuthScope,
  StringAttribute,
  UserPool,
  UserPoolClient,
  type UserPoolDomain,
} from "aws-cdk-lib/aws-cognito";
import { Construct } from "constructs";
import { acknowledge } from "./acknowledge.ts";

const PARTY_ATTRIBUTE = "party";

const GROUPS = {
  operator: "Sees and does everything",
  finance: "Reads everything",
  partner: `Sees and does only what concerns the party in custom:${PARTY_ATTRIBUTE}`,
  customer: `Reads only the points, invoices and payments of the account in custom:${PARTY_ATTRIBUTE}`,
};

/** The people who sign in to the portal. Only an administrator creates one, and sets their group and party. */
export class Users extends Construct {
  readonly pool: UserPool;
  readonly domain: UserPoolDomain;

  constructor(scope: Construct, id: string, market: string) {
    super(scope, id);
    this.pool = new UserPool(this, "Pool", {
      selfSignUpEnabled: false,
      signInAliases: { email: true },
      signInCaseSensitive: false,
      customAttributes: { [PARTY_ATTRIBUTE]: new StringAttribute({ minLen: 1, maxLen: 64, mutable: true }) },
      passwordPolicy: {
        minLength: 12,
        requireLowercase: true,
        requireUppercase: true,
        requireDigits: true,
        requireSymbols: true,
      },
      mfa: Mfa.REQUIRED,
      mfaSecondFactor: { otp: true, sms: false },
      accountRecovery: AccountRecovery.EMAIL_ONLY,
      featurePlan: FeaturePlan.ESSENTIALS,
      deletionProtection: true,
      removalPolicy: RemovalPolicy.RETAIN,
    });
    acknowledge(this.pool, {
      COG8: "The paid threat protection guards passwords, and here every user has a second factor.",
    });
    for (const [groupName, description] of Object.entries(GROUPS)) {
      this.pool.addGroup(groupName, { groupName, description });
    }
    this.domain = this.pool.addDomain("Domain", {
      cognitoDomain: { domainPrefix: `${market.toLowerCase()}-${Stack.of(this).account}` },
      managedLoginVersion: ManagedLoginVersion.NEWER_MANAGED_LOGIN,
    });
  }

  /** A client without a secret, for the authorization code flow with PKCE. It is made in the portal's stack. */
  clientFor(scope: Construct, portalUrl: string): UserPoolClient {
    const client = new UserPoolClient(scope, "Client", {
      userPool: this.pool,
      generateSecret: false,
      authFlows: { userSrp: true },
      oAuth: {
        flows: { authorizationCodeGrant: true },
        // Alone, it gives every attribute that the client may read.
        scopes: [OAuthScope.OPENID],
        callbackUrls: [portalUrl],
        logoutUrls: [portalUrl],
      },
      readAttributes: new ClientAttributes()
        .withStandardAttributes({ email: true, emailVerified: true, locale: true })
        .withCustomAttributes(PARTY_ATTRIBUTE),
      // An empty list would mean Cognito's default, so it names one attribute that decides nothing.
      writeAttributes: new ClientAttributes().withStandardAttributes({ locale: true }),
      preventUserExistenceErrors: true,
      idTokenValidity: Duration.hours(1),
      refreshTokenValidity: Duration.hours(12),
    });
    new CfnManagedLoginBranding(scope, "SignInPages", {
      userPoolId: this.pool.userPoolId,
      clientId: client.userPoolClientId,
      useCognitoProvidedValues: true,
    });
    return client;
  }
}
