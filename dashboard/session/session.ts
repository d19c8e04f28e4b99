import { createContext, use } from 'react';
import type { Schemas } from '../../client/index.ts';

export interface Session {
  me: Schemas['Me'];
  canWrite: boolean;
  isAdmin: boolean;
  signOut(): Promise<void>;
}

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  return use(SessionContext) as Session;
}
