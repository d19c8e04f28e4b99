import { aiList, appDetail, appUsers, departmentList, list } from './app-questions.ts';
import { MONTH, type ReadCase, YEAR } from './case.ts';
import { categories, departments, summary, users } from './count-questions.ts';
import { rankings } from './rankings-question.ts';
import { licenses } from './seat-questions.ts';
import { appActivity, deviceActivity, timeseries, userActivity } from './series-questions.ts';
import { FAST_OR_NEAR_ONE_ROW, faster, NEAR_ONE_ROW } from './targets.ts';

export const LARGE_LIST: ReadCase = {
  name: 'list',
  title: 'list',
  target: faster(100, 20),
  withDuckDb: true,
  question: (client) => list(client, YEAR),
};

export const SMALL_LIST: ReadCase = {
  ...LARGE_LIST,
  name: 'list-small',
  title: 'list, the smaller client',
  target: faster(15),
  onSmallClient: true,
};

function other(name: string, title: string, question: ReadCase['question'], target = FAST_OR_NEAR_ONE_ROW): ReadCase {
  return { name, title, question, target };
}

export const READ_CASES: ReadCase[] = [
  LARGE_LIST,
  { name: 'summary', title: 'summary', target: faster(200), question: summary },
  { name: 'rankings', title: 'rankings', target: faster(100), question: rankings },
  {
    name: 'list-30',
    title: 'list, 30 days',
    target: faster(20, 8),
    withDuckDb: true,
    question: (client) => list(client, MONTH),
  },
  { name: 'list-department', title: 'list, one department in 20', target: faster(15), question: departmentList },
  other('timeseries', 'timeseries, weekly, no comparison', timeseries),
  other('categories', 'categories', categories),
  other('users', 'users', users),
  other('departments', 'departments', departments),
  other('app', 'the most popular app', appDetail),
  other('app-users', "the most popular app's users", appUsers, faster(10)),
  other('app-activity', "the most popular app's activity, 90 days", appActivity),
  other('user-activity', "a user's activity, 90 days", userActivity, NEAR_ONE_ROW),
  other('device-activity', "a device's activity, 90 days", deviceActivity, NEAR_ONE_ROW),
  other('ai', 'AI apps (`ai/users`)', aiList),
  other('licenses', 'licences of one app in five, no comparison', licenses),
  SMALL_LIST,
];
