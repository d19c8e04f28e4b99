// Okta's System Log as its Admin Console downloads it: the API's events, flattened.
import { csvFormat } from '../format.ts';
import { oktaEvent } from './okta-log-json.ts';

const TARGETS = ['target0', 'target1', 'target2', 'target3'];

const HEADINGS = [
  ...['timestamp', 'event_type', 'outcome.result', 'actor.type', 'actor.alternate_id', 'actor.display_name'],
  ...TARGETS.flatMap((target) => [`${target}.type`, `${target}.alternate_id`, `${target}.display_name`]),
];

export const oktaLogCsv = csvFormat({
  name: 'okta-log-csv',
  title: 'Okta System Log (CSV)',
  columns: Object.fromEntries(HEADINGS.map((heading) => [heading, [heading]])),
  required: ['timestamp', 'event_type', 'outcome.result', 'actor.type', 'actor.alternate_id', 'target0.alternate_id'],
  open: () => ({
    read(cell) {
      const party = (prefix: string): Record<string, unknown> => ({
        type: cell(`${prefix}.type`),
        alternateId: cell(`${prefix}.alternate_id`),
        displayName: cell(`${prefix}.display_name`),
      });
      return oktaEvent({
        eventType: cell('event_type'),
        published: cell('timestamp'),
        outcome: { result: cell('outcome.result') },
        actor: party('actor'),
        target: TARGETS.map(party),
      });
    },
  }),
});
