import * as z from 'zod';

export const DepartmentRef = z
  .object({ id: z.guid(), name: z.string(), description: z.string().nullable() })
  .meta({ id: 'DepartmentRef' });
export type DepartmentRef = z.infer<typeof DepartmentRef>;
