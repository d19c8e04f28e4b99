import { Component, type ReactNode } from 'react';
import { Failure } from './states.tsx';

/** Keeps the rest of the page when a part crashes, or its script fails to load. */
export class Boundary extends Component<{ children: ReactNode }, { error?: unknown }> {
  override state: { error?: unknown } = {};

  static getDerivedStateFromError(error: unknown): { error: unknown } {
    return { error };
  }

  override render(): ReactNode {
    const { error } = this.state;
    return error ? <Failure query={{ error, refetch: () => location.reload() }} /> : this.props.children;
  }
}
