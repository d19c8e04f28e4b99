import { Moon, Sun } from 'lucide-react';
import { type ReactNode, useState } from 'react';

const KEY = 'sightline.theme';

/** Until someone chooses, the system's theme holds. */
export function restoreTheme(): void {
  document.documentElement.dataset.theme = localStorage.getItem(KEY) ?? '';
}

export function ThemeSwitch(): ReactNode {
  const [isDark, setDark] = useState(() => {
    const chosen = localStorage.getItem(KEY);
    return chosen ? chosen === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  });
  const other = isDark ? 'light' : 'dark';
  function change(): void {
    localStorage.setItem(KEY, other);
    restoreTheme();
    setDark(!isDark);
  }
  return (
    <button
      type="button"
      className="icon"
      onClick={change}
      aria-label={`Use the ${other} theme`}
      title={`Use the ${other} theme`}
    >
      {isDark ? <Sun /> : <Moon />}
    </button>
  );
}
