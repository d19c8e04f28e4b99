import type { ReactNode } from 'react';
import type { Schemas } from '../../../client/index.ts';
import { Field } from '../../components/form.tsx';

export function DepartmentFields({ department }: { department?: Schemas['Department'] }): ReactNode {
  return (
    <>
      <Field label="Name" name="name" maxLength={200} defaultValue={department?.name} required />
      <Field label="Description" name="description" defaultValue={department?.description ?? ''} />
    </>
  );
}

export function departmentIn(value: (name: string) => string): { name: string; description: string | null } {
  return { name: value('name'), description: value('description') || null };
}
