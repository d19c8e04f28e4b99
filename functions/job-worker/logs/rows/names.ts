import { turnedRound } from '../../../../shared/directory/names.ts';

/** "Müller, Zoë" as "Zoë Müller", and any other name as it is. */
export const inOrder = (name = ''): string | undefined =>
  (name.includes(',') && name.length <= 200 && turnedRound(name)) || name || undefined;
