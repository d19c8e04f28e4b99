import { Printer } from 'lucide-react';
import type { ReactNode } from 'react';
import { Filter, Tabs } from '../../components/controls.tsx';
import { APPROVALS } from '../../components/figures.tsx';
import { describePeriod, PeriodPicker } from '../../components/period-picker.tsx';
import { days } from '../../format.ts';
import { Page } from '../../layout/page.tsx';
import { useCategories, useClient, useDepartments } from '../../state/client.ts';
import { useUrl } from '../../state/url.ts';
import { AppsTable } from './apps-table.tsx';
import { ByCategory, ByDepartment, ByUser } from './breakdowns.tsx';
import { LicenceTotals } from './licence-totals.tsx';
import { Licences } from './licences.tsx';
import { Rankings } from './rankings.tsx';
import { type Scope, useScope, VIEWS } from './scope.ts';
import { Summary, Trend } from './summary.tsx';

const TABLES = { app: AppsTable, category: ByCategory, user: ByUser, department: ByDepartment };
const TABLE_STATE = { sort: undefined, order: undefined, q: undefined, show: undefined };

function Filters({ scope: { view, filters } }: { scope: Scope }): ReactNode {
  const [departments, categories] = [useDepartments(), useCategories()];
  const chosen = [
    VIEWS[view],
    departments.find(({ id }) => filters.department_ids?.includes(id))?.name,
    view !== 'ai' && categories.find(({ id }) => filters.category_ids?.includes(id))?.name,
    view !== 'unapproved' && filters.is_approved !== undefined && (filters.is_approved ? 'Approved' : 'Unapproved'),
    filters.is_prohibited && 'Prohibited',
  ];
  return (
    <div className="tab-bar">
      <Tabs label="View" name="view" tabs={VIEWS} clears={TABLE_STATE} />
      <div className="actions">
        {view !== 'licences' && (
          <Filter label="Department" name="department" all="All departments" options={departments} />
        )}
        {view !== 'ai' && <Filter label="Category" name="category" all="All categories" options={categories} />}
        {view !== 'unapproved' && <Filter label="Approval" name="status" all="Any approval" options={APPROVALS} />}
      </div>
      <strong className="print-only">{chosen.filter(Boolean).join(' · ')}</strong>
    </div>
  );
}

export function Usage(): ReactNode {
  const { name } = useClient();
  const scope = useScope();
  const Breakdown = TABLES[useUrl().oneOf('by', ['app', 'category', 'user', 'department'])];
  const isLicences = scope.view === 'licences';
  const tabs = { app: 'By app', category: 'Category', user: 'Person', department: 'Department' };

  return (
    <Page
      title={name}
      subtitle={isLicences ? days(scope.period.range) : describePeriod(scope.period)}
      actions={
        <>
          <PeriodPicker period={scope.period} compares={!isLicences} />
          <button type="button" onClick={() => print()}>
            <Printer /> Print
          </button>
        </>
      }
    >
      <Filters scope={scope} />
      {isLicences ? (
        <>
          <LicenceTotals scope={scope} />
          <Licences scope={scope} />
        </>
      ) : (
        <>
          <Summary scope={scope} />
          <div className="columns">
            <Trend scope={scope} />
            <Rankings scope={scope} />
          </div>
          <Tabs label="Group by" name="by" look="segments" tabs={tabs} clears={TABLE_STATE} />
          <Breakdown scope={scope} />
        </>
      )}
    </Page>
  );
}
