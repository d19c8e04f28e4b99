// A provider's people. They are read once for each sync, and the other parts find them by the provider's id.
import type { Account, Finding } from '../evidence/findings.ts';
import { type Part, PartUnavailable } from '../sync/provider.ts';
import { keepProblem } from './problems.ts';

/** By the provider's id, so a person whom two pages list is there once. */
export type People<Person extends Account = Account> = Map<string, Person>;
export type Directory<Person extends Account = Account> = (until: number) => Promise<People<Person>>;

/** A failure is remembered too, so that each part need not wait for it again. */
export function readOnce<Result>(read: (until: number) => Promise<Result>): (until: number) => Promise<Result> {
  let result: Promise<Result> | undefined;
  return (until) => {
    result ??= read(until);
    return result;
  };
}

/** For a log, whose rows name their people well enough to do without the directory. */
export async function peopleIfRead(directory: Directory, until: number): Promise<People> {
  const people = await directory(until).catch(keepProblem);
  return people instanceof Map ? people : new Map();
}

/** A log has the address that someone had at the time, or a guest's own. The directory has the one that counts. */
export function attributeTo(person: Account | undefined, finding: Finding): Finding {
  return person && finding.type === 'contact' ? { ...finding, keys: [person.key] } : finding;
}

/** Every organisation has its admin, so an empty list is a fault, and must not make everyone a leaver. */
export function everyoneIn<Person extends Account>(people: People<Person>): Person[] {
  if (people.size > 0) return [...people.values()];
  throw new PartUnavailable('The directory lists nobody, so nothing was changed. Let the connection read all users.');
}

export function peoplePart(directory: Directory): Part {
  return {
    name: 'people',
    title: 'People',
    async run({ sink, until }) {
      await sink.replaceDirectory(everyoneIn(await directory(until)));
      return {};
    },
  };
}
