import { createRoot } from 'react-dom/client';
import { createBrowserRouter } from 'react-router';
import { RouterProvider } from 'react-router/dom';
import { language } from './preferences/language.js';
import { applyTheme, savedTheme } from './preferences/theme.js';
import { ROUTES } from './routes.js';
import { ignoreRepeatedPresses } from './ui/single-presses.js';
import './styles/index.css';

const root = document.getElementById('root');
if (!root) throw new Error('index.html has no #root.');

document.documentElement.lang = language;
applyTheme(savedTheme());
ignoreRepeatedPresses();

// Otherwise the browser would leave the page to open a file that is dropped outside a drop zone.
for (const type of ['dragover', 'drop'] as const) {
  addEventListener(type, (event) => {
    const isOnField = event.target instanceof HTMLInputElement;
    if (event.dataTransfer?.types.includes('Files') && !isOnField) event.preventDefault();
  });
}

createRoot(root).render(<RouterProvider router={createBrowserRouter(ROUTES)} useTransitions={false} />);
