import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '../../../client/index.ts';
import { Badge } from '../../components/figures.tsx';
import { capitalised } from '../../format.ts';
import { useClient } from '../../state/client.ts';

type Props = { device: Schemas['DeviceRef'] };

export const TONES = { active: 'good', inactive: 'warn', pending: 'plain' } as const;

export function DeviceStatus({ device: { status } }: Props): ReactNode {
  return <Badge tone={TONES[status]}>{capitalised(status)}</Badge>;
}

export function DeviceLink({ device }: Props): ReactNode {
  return <Link href={`/clients/${useClient().id}/devices/${device.id}`}>{device.name}</Link>;
}
