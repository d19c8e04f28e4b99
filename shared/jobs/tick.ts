/** The event by which the schedule has the worker start whatever is due. */
export const TICK = { tick: true } as const;
