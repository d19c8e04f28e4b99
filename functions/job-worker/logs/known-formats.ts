// Every format that can be imported. The first that recognises a file reads it.
import type { CsvFormat, JsonFormat, LineFormat } from './format.ts';
import { entraSignInsCsv, otherEntraDownloads } from './formats/entra-sign-ins-csv.ts';
import { entraSignInsJson } from './formats/entra-sign-ins-json.ts';
import { googleActivities } from './formats/google-activities.ts';
import { googleOauthCsv } from './formats/google-oauth-csv.ts';
import { microsoftAppsReport, microsoftCopilotReport, microsoftServicesReport } from './formats/microsoft-reports.ts';
import { oktaLogCsv } from './formats/okta-log-csv.ts';
import { oktaLogJson } from './formats/okta-log-json.ts';

export const CSV_FORMATS: CsvFormat[] = [
  entraSignInsCsv,
  googleOauthCsv,
  microsoftAppsReport,
  microsoftCopilotReport,
  microsoftServicesReport,
  oktaLogCsv,
];

export const JSON_FORMATS: JsonFormat[] = [entraSignInsJson, googleActivities, oktaLogJson];

export const LINE_FORMATS: LineFormat[] = [];

/** Near misses, whose `open` says which file is wanted instead. */
export const REFUSED_CSV_FORMATS: CsvFormat[] = otherEntraDownloads;
