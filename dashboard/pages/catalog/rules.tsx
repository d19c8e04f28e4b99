import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { allPages, client } from '../../api.ts';
import { Action } from '../../components/actions/action.tsx';
import { Field } from '../../components/form.tsx';
import { Loaded } from '../../components/states.tsx';
import { Table } from '../../components/table.tsx';
import { Panel } from '../../layout/page.tsx';
import { useSession } from '../../session/session.ts';
import { Ownership } from './fields.tsx';

const APP = '/v2/catalog-apps/{catalog_app_id}';

export const RULES = {
  'url-patterns': {
    title: 'URL patterns',
    noun: 'URL pattern',
    hint: 'Addresses that count as use',
    example: '*.example.com',
  },
  'visitor-patterns': {
    title: 'Visitor patterns',
    noun: 'visitor pattern',
    hint: 'Addresses that people visit without an account',
    example: 'example.com/forms/*',
  },
  'desktop-aliases': {
    title: 'Desktop aliases',
    noun: 'desktop alias',
    hint: 'The names of its programs',
    example: 'example.exe',
  },
  'sign-in-names': {
    title: 'Sign-in names',
    noun: 'sign-in name',
    hint: 'Its other names in sign-in logs',
    example: 'Example SSO',
  },
};

export type RuleKind = keyof typeof RULES;
type Rule = { id: string; is_shared: boolean; pattern?: string; alias?: string; name?: string };

const textOf = (rule: Rule): string | undefined => rule.pattern ?? rule.alias ?? rule.name;

function addRule(kind: RuleKind, catalog_app_id: string, text: string): Promise<unknown> {
  const params = { path: { catalog_app_id } };
  if (kind === 'desktop-aliases') return client.POST(`${APP}/${kind}`, { params, body: { alias: text } });
  if (kind === 'sign-in-names') return client.POST(`${APP}/${kind}`, { params, body: { name: text } });
  return client.POST(`${APP}/${kind}`, { params, body: { pattern: text } });
}

/** One of the ways in which an app is recognised. An admin may add private ones to a shared app too. */
export function Rules({ kind, appId }: { kind: RuleKind; appId: string }): ReactNode {
  const { isAdmin } = useSession();
  const { title, noun, hint, example } = RULES[kind];
  const path = { catalog_app_id: appId };
  const rules = useQuery({
    queryKey: ['rules', kind, appId],
    queryFn: () => allPages<Rule>((query) => client.GET(`${APP}/${kind}`, { params: { path, query } })),
  });
  return (
    <Panel
      title={title}
      subtitle={hint}
      actions={
        isAdmin && (
          <Action
            inRow
            label="Add"
            title={`Add a ${noun}`}
            submit="Add"
            run={(value) => addRule(kind, appId, value('text'))}
          >
            <Field label={hint} name="text" placeholder={example} required />
            <p className="muted">It applies to all of your clients, and to usage that arrives from now on.</p>
          </Action>
        )
      }
    >
      <Loaded query={rules} rows={2}>
        {(rows) =>
          rows.length === 0 ? (
            <p className="padded muted">None</p>
          ) : (
            <Table
              label={title}
              rows={rows}
              idOf={({ id }) => id}
              columns={[
                { title: 'Matches', cell: textOf },
                { title: 'Entry', cell: (rule) => <Ownership isShared={rule.is_shared} /> },
                isAdmin && {
                  title: 'Actions',
                  kind: 'controls',
                  cell: (rule) =>
                    !rule.is_shared && (
                      <Action
                        inRow
                        label="Delete"
                        title={`Delete ${textOf(rule)}`}
                        submit="Delete it"
                        look="danger"
                        run={() => client.DELETE(`${APP}/${kind}/{id}`, { params: { path: { ...path, id: rule.id } } })}
                      >
                        <p>New usage is no longer matched by it. Stored usage stays as it is.</p>
                      </Action>
                    ),
                },
              ]}
            />
          )
        }
      </Loaded>
    </Panel>
  );
}
