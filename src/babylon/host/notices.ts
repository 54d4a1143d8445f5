import type { Observable } from '@babylonjs/core/Misc/observable.js';

/** So many different notices are remembered. */
const REMEMBERED = 1000;

export const warn = (text: string): void => console.warn(`std-trees: ${text}`);

/** Tells a notice to the observers, or else to the console. One that comes at every frame is told once. */
export function noticesTo(observable: Observable<string>): (text: string) => void {
  const told = new Set<string>();
  return (text) => {
    if (told.has(text)) return;
    if (told.add(text).size > REMEMBERED) told.clear();
    if (observable.hasObservers()) observable.notifyObservers(text);
    else warn(text);
  };
}
