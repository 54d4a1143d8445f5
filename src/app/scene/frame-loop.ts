import { Observable } from '@babylonjs/core/Misc/observable.js';
import { setAttribute } from '../dom.js';
import type { Session } from '../session.js';
import type { ViewSettings } from '../view-settings.js';
import type { Scenery } from './scenery.js';
import type { Stage } from './stage.js';

/** Draws every frame while time passes, and otherwise only when something has changed. */
export class FrameLoop {
  /** Within a frame, once the drone and the camera are placed: the time to change the scene. */
  readonly onScene = new Observable<void>();
  /** After a frame, with the seconds since the last (Infinity after a pause): the time to change the document. */
  readonly onPanels = new Observable<number>();
  private isStale = true;
  private isResized = false;
  private pending = 0;
  private lastFrameAt = -Infinity;
  private seconds = Infinity;

  constructor(
    private readonly stage: Stage,
    private readonly scenery: Scenery,
    private readonly session: Session,
    private readonly view: ViewSettings,
  ) {
    const { engine, scene, canvas } = stage;
    for (const changes of [session.onChange, view.onChange]) changes.add(() => this.invalidate());
    engine.onContextRestoredObservable.add(() => this.invalidate());
    new ResizeObserver(() => (this.isResized = this.isStale = true)).observe(canvas);
    scene.onBeforeRenderObservable.add(() => {
      scenery.update(this.seconds);
      this.onScene.notifyObservers();
    });
    engine.runRenderLoop(() => this.frame());
  }

  invalidate(): void {
    this.isStale = true;
    if (!this.session.isPlaying) this.showBusy(true);
  }

  /** Draws again once some work has ended, and counts as busy until then. */
  after(work: Promise<unknown>): void {
    this.pending++;
    void work.finally(() => {
      this.pending--;
      this.invalidate();
    });
  }

  private frame(): void {
    const { session, stage, scenery } = this;
    const canDraw = session.flight !== undefined && !session.waitingFor && this.view.now.tab !== 'ladder';
    const isMoving = canDraw && session.isPlaying;
    const now = performance.now();
    this.seconds = isMoving ? (now - this.lastFrameAt) / 1000 : Infinity;
    this.lastFrameAt = isMoving ? now : -Infinity;
    if (!isMoving && !this.isStale) return;
    if (this.seconds < Infinity) {
      scenery.governor.addFrame(1000 * this.seconds);
      session.advance(this.seconds);
    }
    this.isStale = false;
    if (canDraw) {
      if (this.isResized) stage.engine.resize();
      this.isResized = false;
      scenery.fitCanvas();
      // Shaders compile in the background, and a mesh is left out of any frame that begins before its own is ready.
      const wasReady = isMoving || stage.scene.isReady(false);
      stage.scene.render();
      if (!wasReady || (!isMoving && !stage.scene.isReady(false))) this.isStale = true;
    }
    this.onPanels.notifyObservers(this.seconds);
    this.showBusy(session.waitingFor !== undefined || (!isMoving && (this.isStale || this.pending > 0)));
  }

  private showBusy(isBusy: boolean): void {
    setAttribute(this.stage.canvas.parentElement!, 'aria-busy', isBusy);
  }
}
