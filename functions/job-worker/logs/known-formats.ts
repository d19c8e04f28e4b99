// Every format that can be imported. The first that recognises a file reads it.
import type { CsvFormat, JsonFormat, LineFormat } from './format.ts';
import { cloudflareGateway } from './formats/cloudflare-gateway.ts';
import { dnsFilter } from './formats/dnsfilter.ts';
import { entraSignInsCsv, otherEntraDownloads } from './formats/entra-sign-ins-csv.ts';
import { entraSignInsJson } from './formats/entra-sign-ins-json.ts';
import { fortiGate } from './formats/fortigate.ts';
import { googleActivities } from './formats/google-activities.ts';
import { googleOauthCsv } from './formats/google-oauth-csv.ts';
import { microsoftActiveUsers } from './formats/microsoft-active-users.ts';
import { microsoftAppsReport, microsoftCopilotReport, microsoftServicesReport } from './formats/microsoft-reports.ts';
import { nextDns } from './formats/nextdns.ts';
import { oktaLogCsv } from './formats/okta-log-csv.ts';
import { oktaLogJson } from './formats/okta-log-json.ts';
import { piHole } from './formats/pihole.ts';
import { squid } from './formats/squid.ts';
import { umbrellaDns, umbrellaProxy } from './formats/umbrella.ts';

export const CSV_FORMATS: CsvFormat[] = [
  entraSignInsCsv,
  googleOauthCsv,
  microsoftAppsReport,
  microsoftCopilotReport,
  microsoftServicesReport,
  microsoftActiveUsers,
  nextDns,
  oktaLogCsv,
  umbrellaDns,
  umbrellaProxy,
  dnsFilter,
];

export const JSON_FORMATS: JsonFormat[] = [cloudflareGateway, entraSignInsJson, googleActivities, oktaLogJson];

export const LINE_FORMATS: LineFormat[] = [fortiGate, piHole, squid];

/** Near misses, whose `open` says which file is wanted instead. */
export const REFUSED_CSV_FORMATS: CsvFormat[] = otherEntraDownloads;
