// The sign-in logs that the Entra admin center downloads as CSV.
import type { Finding } from '../../evidence/findings.ts';
import { type CsvFormat, csvFormat } from '../format.ts';
import {
  entraSuccess,
  NOT_INTERACTIVE,
  notPeople,
  onlySteps,
  refuseOtherSignIns,
  withoutRepeats,
} from '../rows/entra.ts';
import { FAILED } from '../rows/reasons.ts';

export const entraSignInsCsv = csvFormat({
  name: 'entra-sign-ins-csv',
  title: 'Microsoft Entra sign-ins (CSV)',
  columns: {
    time: ['Date (UTC)', 'Date'],
    id: ['Request ID'],
    login: ['Username'],
    name: ['User'],
    app: ['Application'],
    status: ['Status'],
    errorCode: ['Sign-in error code'],
  },
  required: ['time', 'login', 'app', 'status'],
  open({ fileName }) {
    refuseOtherSignIns(fileName);
    // Nothing in the rows tells the two kinds apart.
    if (/Non[-_ ]?Interactive[^/\\]*$/i.test(fileName)) return { read: () => NOT_INTERACTIVE };
    const once = withoutRepeats();
    return {
      read(cell): Finding {
        if (cell('status')?.toLowerCase() !== 'success' || Number(cell('errorCode') ?? 0) !== 0) return FAILED;
        const [time = '', app = '', login = ''] = [cell('time'), cell('app'), cell('login')];
        return once(cell('id'), entraSuccess({ time, app, login, name: cell('name') }));
      },
    };
  },
});

function refused(headings: string[], problem: () => Error): CsvFormat {
  return {
    name: 'refused',
    title: '',
    columns: Object.fromEntries(headings.map((heading) => [heading, [heading]])),
    required: headings,
    open() {
      throw problem();
    },
  };
}

/** The same page's other downloads, which are recognised only to say which one is wanted. */
export const otherEntraDownloads = [
  refused(['Request ID', 'Service principal ID'], notPeople),
  refused(['Request ID', 'Managed identity ID'], notPeople),
  refused(['Request ID', 'Authentication method', 'Succeeded'], onlySteps),
];
