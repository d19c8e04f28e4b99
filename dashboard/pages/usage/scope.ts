import { AI_CATEGORY_ID, useClient } from '../../state/client.ts';
import { type Period, usePeriod } from '../../state/period.ts';
import { useUrl } from '../../state/url.ts';

export const VIEWS = { all: 'All apps', ai: 'AI tools', unapproved: 'Unapproved', licences: 'Licences' };

/** What the URL says that every figure on the page is about. */
export interface Scope {
  view: keyof typeof VIEWS;
  path: { client_id: string };
  period: Period;
  filters: { department_ids?: string[]; category_ids?: string[]; is_approved?: boolean; is_prohibited?: boolean };
}

const listOf = (id: string | undefined): string[] | undefined => (id ? [id] : undefined);

export function useScope(): Scope {
  const { path, timezone } = useClient();
  const url = useUrl();
  const view = url.oneOf('view', ['all', 'ai', 'unapproved', 'licences']);
  const status = view === 'unapproved' ? view : url.oneOf('status', ['any', 'approved', 'unapproved', 'prohibited']);
  const filters = {
    department_ids: listOf(view === 'licences' ? undefined : url.get('department')),
    category_ids: listOf(view === 'ai' ? AI_CATEGORY_ID : url.get('category')),
    is_approved: status === 'any' || status === 'prohibited' ? undefined : status === 'approved',
    is_prohibited: status === 'prohibited' || undefined,
  };
  return { view, path, period: usePeriod(timezone), filters };
}
