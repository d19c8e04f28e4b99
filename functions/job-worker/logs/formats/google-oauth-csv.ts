// The OAuth log events that Google's Admin console downloads.
import { csvFormat } from '../format.ts';
import { instantOf, zoneOf } from '../rows/time.ts';
import { googleEvent } from './google-activities.ts';

export const googleOauthCsv = csvFormat({
  name: 'google-oauth-csv',
  title: 'Google Workspace OAuth log events (CSV)',
  columns: {
    time: ['Date'],
    app: ['App name', 'Application name'],
    event: ['OAuth event', 'Event', 'Event name'],
    login: ['User', 'Actor'],
  },
  required: ['time', 'app', 'event', 'login'],
  open({ timezone }) {
    const zone = zoneOf(timezone);
    return {
      read(cell) {
        const [time = '', event = '', app = '', login = ''] = [cell('time'), cell('event'), cell('app'), cell('login')];
        return googleEvent(event.toLowerCase(), { when: instantOf(time, zone), app, login });
      },
    };
  },
});
