import { Duration } from 'aws-cdk-lib';
import {
  CfnRoute,
  type CfnStage,
  CorsHttpMethod,
  HttpApi,
  HttpMethod,
  HttpRoute,
  HttpRouteKey,
  type ThrottleSettings,
} from 'aws-cdk-lib/aws-apigatewayv2';
import { HttpLambdaIntegration } from 'aws-cdk-lib/aws-apigatewayv2-integrations';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import { Construct, type IDependable } from 'constructs';
import {
  API_FUNCTIONS,
  API_TIMEOUT_SECONDS,
  type ApiFunctionName,
  FALLBACK_FUNCTION,
  ROUTES,
} from '../../functions/index.ts';
import { APP_ROLE } from '../../shared/db/connection.ts';
import { CORS } from '../../shared/http/cors.ts';
import { type Endpoint, routeKey } from '../../shared/http/endpoint.ts';
import { acknowledge } from '../resources/acknowledge.ts';
import { bundledFunction, constructIdOf, type Platform } from '../resources/functions.ts';
import { logGroupFor } from '../resources/logs.ts';
import type { Settings } from '../settings.ts';
import { Domain } from './domain.ts';

export interface ApiProps extends Pick<Settings, 'domain' | 'corsOrigins'> {
  platform: Platform;
  /** New code waits for this, so that it never meets an older schema. */
  migrated: IDependable;
}

/** The route and not the path or query, which can hold a name or an email address. */
const ACCESS_LOG = {
  request_id: '$context.requestId',
  time: '$context.requestTime',
  ip: '$context.identity.sourceIp',
  route: '$context.routeKey',
  status: '$context.status',
  duration_ms: '$context.responseLatency',
  bytes: '$context.responseLength',
  error: '$context.integrationErrorMessage',
};

/** An integration takes its logical id from its first route. These were first when released, and so stay first. */
const FIRST_ROUTES = ['POST /v2/partners'];

/** How many routes CloudFormation may make at once. API Gateway throttles a whole API's worth. */
const ROUTE_LANES = 4;

/** The HTTP API, with a function for each group of endpoints and a route for each endpoint. */
export class Api extends Construct {
  readonly httpApi: HttpApi;
  readonly domain?: Domain;
  /** Without /v2. */
  readonly url: string;
  /** By folder name. A renamed function is also found under its first name. */
  readonly functions = {} as Record<ApiFunctionName | 'export-jobs' | 'release-publishing', LambdaFunction>;
  private readonly routes = new Map<string, HttpRoute[]>();
  private readonly stage: CfnStage;

  constructor(scope: Construct, id: string, props: ApiProps) {
    super(scope, id);
    const { platform, domain, corsOrigins = ['*'] } = props;
    this.domain = domain && new Domain(this, 'Domain', domain);
    this.httpApi = new HttpApi(this, 'Gateway', {
      apiName: 'Sightline',
      defaultDomainMapping: this.domain && { domainName: this.domain.domainName },
      corsPreflight: {
        allowOrigins: corsOrigins,
        allowMethods: CORS.methods.map((method) => CorsHttpMethod[method]),
        allowHeaders: [...CORS.allowHeaders],
        exposeHeaders: [...CORS.exposeHeaders],
        maxAge: Duration.seconds(CORS.maxAgeSeconds),
      },
    });
    this.url = domain ? `https://${domain.name}` : this.httpApi.apiEndpoint;
    acknowledge(this.httpApi, {
      APIG4: "The functions check callers themselves, because an authorizer's 401 cannot carry the error envelope.",
    });

    this.stage = this.httpApi.defaultStage?.node.defaultChild as CfnStage;
    const rate = platform.size.requestsPerSecond;
    this.stage.defaultRouteSettings = { throttlingRateLimit: rate, throttlingBurstLimit: 2 * rate };
    this.stage.accessLogSettings = {
      destinationArn: logGroupFor(this, 'AccessLogs').logGroupArn,
      format: JSON.stringify(ACCESS_LOG),
    };
    platform.alarms.watchApi(this.httpApi);
    for (const name of Object.keys(API_FUNCTIONS) as ApiFunctionName[]) this.serve(name, props);

    const routes = this.httpApi.node.findAll().filter((child) => child instanceof CfnRoute);
    for (const [index, route] of routes.entries()) {
      const ahead = routes[index - ROUTE_LANES];
      if (ahead) route.node.addDependency(ahead);
    }
  }

  /** Gives each route of one function a rate limit of its own. */
  throttle(name: keyof Api['functions'], { rateLimit, burstLimit }: ThrottleSettings): void {
    const served = ROUTES.filter(({ functionName }) => this.functions[functionName] === this.functions[name]);
    for (const key of served.map(({ endpoint }) => routeKey(endpoint))) {
      const limits = { ThrottlingRateLimit: rateLimit, ThrottlingBurstLimit: burstLimit };
      this.stage.routeSettings = { ...this.stage.routeSettings, [key]: limits };
      // A stage refuses settings for a route that does not exist yet.
      this.stage.node.addDependency(...(this.routes.get(key) ?? []));
    }
  }

  private serve(name: ApiFunctionName, { platform, migrated }: ApiProps): void {
    const lambda = bundledFunction(this, name, platform, {
      databaseRole: APP_ROLE,
      timeoutSeconds: API_TIMEOUT_SECONDS,
    });
    this.functions[name] = lambda;
    // Not enumerable, so that a loop over the functions meets each once.
    Object.defineProperty(this.functions, constructIdOf(name), { value: lambda });
    lambda.node.addDependency(migrated);

    // A permission for each route would overflow the function's policy near 30 routes.
    const integration = new HttpLambdaIntegration(constructIdOf(name), lambda, { scopePermissionToRoute: false });
    const isFirst = (endpoint: Endpoint): number => Number(FIRST_ROUTES.includes(routeKey(endpoint)));
    for (const endpoint of [...API_FUNCTIONS[name]].sort((a, b) => isFirst(b) - isFirst(a))) {
      const { method, path } = endpoint;
      this.routes.set(routeKey(endpoint), this.httpApi.addRoutes({ path, methods: [HttpMethod[method]], integration }));
    }
    if (name === FALLBACK_FUNCTION) {
      new HttpRoute(this.httpApi, 'Fallback', {
        httpApi: this.httpApi,
        routeKey: HttpRouteKey.DEFAULT,
        // The permission above asks for a stage, a method and a path. This route calls with only <stage>/$default.
        integration: new HttpLambdaIntegration('Fallback', lambda),
      });
    }
  }
}
