import { QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { queryClient } from './api.ts';
import { App } from './app.tsx';
import { restoreTheme } from './layout/theme-switch.tsx';
import { Gate } from './session/gate.tsx';
import './styles/base.css';
import './styles/layout.css';
import './styles/controls.css';
import './styles/content.css';
import './styles/records.css';
import './styles/table.css';
import './styles/channels.css';
import './styles/connections.css';
import './styles/sources.css';
import './styles/print.css';
import './styles/alerts.css';
import './styles/review.css';

restoreTheme();
createRoot(document.getElementById('root') as HTMLElement).render(
  <QueryClientProvider client={queryClient}>
    <Gate>
      <App />
    </Gate>
  </QueryClientProvider>,
);
