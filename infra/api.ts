import { Duration } from 'aws-cdk-lib';
import {
  type CfnStage,
  HttpApi,
  HttpMethod,
  HttpRoute,
  HttpRouteKey,
  type ThrottleSettings,
} from 'aws-cdk-lib/aws-apigatewayv2';
import { HttpLambdaIntegration } from 'aws-cdk-lib/aws-apigatewayv2-integrations';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import { Construct, type IDependable } from 'constructs';
import { API_FUNCTIONS, API_TIMEOUT_SECONDS, type ApiFunctionName, FALLBACK_FUNCTION } from '../functions/index.ts';
import { APP_ROLE } from '../shared/db/connection.ts';
import { routeKey } from '../shared/http/endpoint.ts';
import { BundledFunction } from './bundled-function.ts';
import type { Database } from './database.ts';
import type { Network } from './network.ts';
import type { OidcSettings } from './settings.ts';

export interface ApiProps {
  network: Network;
  database: Database;
  /** New code waits for this, so that it never meets an older schema. */
  migrated: IDependable;
  oidc?: OidcSettings;
}

function oidcEnvironment({ issuer, audience, jwksUrl }: OidcSettings): Record<string, string> {
  return { OIDC_ISSUER: issuer, OIDC_AUDIENCE: audience, ...(jwksUrl && { OIDC_JWKS_URL: jwksUrl }) };
}

/** The HTTP API, with a function for each group of endpoints and a route for each endpoint. */
export class Api extends Construct {
  readonly httpApi: HttpApi;
  readonly functions = {} as Record<ApiFunctionName, LambdaFunction>;
  private readonly routes = new Map<string, HttpRoute[]>();

  constructor(scope: Construct, id: string, props: ApiProps) {
    super(scope, id);
    // No authorizer: the functions check callers, because the gateway's own 401 cannot carry the error envelope.
    this.httpApi = new HttpApi(this, 'Gateway', { apiName: 'Sightline' });
    for (const name of Object.keys(API_FUNCTIONS) as ApiFunctionName[]) this.serve(name, props);
  }

  /** Gives each route of one function a rate limit of its own. */
  throttle(name: ApiFunctionName, { rateLimit, burstLimit }: ThrottleSettings): void {
    const stage = this.httpApi.defaultStage?.node.defaultChild as CfnStage;
    for (const key of API_FUNCTIONS[name].map(routeKey)) {
      const limits = { ThrottlingRateLimit: rateLimit, ThrottlingBurstLimit: burstLimit };
      stage.routeSettings = { ...stage.routeSettings, [key]: limits };
      // A stage refuses settings for a route that does not exist yet.
      stage.node.addDependency(...(this.routes.get(key) ?? []));
    }
  }

  private serve(name: ApiFunctionName, { network, database, migrated, oidc }: ApiProps): void {
    const { lambda } = new BundledFunction(this, name, {
      network,
      timeout: Duration.seconds(API_TIMEOUT_SECONDS),
      environment: oidc && oidcEnvironment(oidc),
    });
    this.functions[name] = lambda;
    database.admit(lambda, APP_ROLE);
    lambda.node.addDependency(migrated);

    // A permission for each route would overflow the function's policy near 30 routes.
    const integration = new HttpLambdaIntegration(name, lambda, { scopePermissionToRoute: false });
    for (const { method, path } of API_FUNCTIONS[name]) {
      this.routes.set(
        routeKey({ method, path }),
        this.httpApi.addRoutes({ path, methods: [HttpMethod[method]], integration }),
      );
    }
    if (name === FALLBACK_FUNCTION) {
      new HttpRoute(this, 'Fallback', {
        httpApi: this.httpApi,
        routeKey: HttpRouteKey.DEFAULT,
        // The permission above asks for a stage, a method and a path. This route calls with only <stage>/$default.
        integration: new HttpLambdaIntegration('Fallback', lambda),
      });
    }
  }
}
