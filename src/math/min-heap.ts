/** A binary heap of whole numbers by priority. */
export class MinHeap {
  size = 0;
  /** Arrays this small lie on the heap, and are quick to make. */
  private items = new Int32Array(8);
  private priorities = new Float64Array(8);

  push(item: number, priority: number): void {
    if (this.size === this.items.length) this.grow();
    const { items, priorities } = this;
    let at = this.size++;
    while (at > 0) {
      const parent = (at - 1) >> 1;
      if (priorities[parent] <= priority) break;
      items[at] = items[parent];
      priorities[at] = priorities[parent];
      at = parent;
    }
    items[at] = item;
    priorities[at] = priority;
  }

  /** Removes the item of least priority. The heap must not be empty. */
  pop(): number {
    const { items, priorities } = this;
    const top = items[0];
    const last = --this.size;
    let at = 0;
    for (let child = 1; child < last; child = 2 * at + 1) {
      if (child + 1 < last && priorities[child + 1] < priorities[child]) child++;
      if (priorities[child] >= priorities[last]) break;
      items[at] = items[child];
      priorities[at] = priorities[child];
      at = child;
    }
    items[at] = items[last];
    priorities[at] = priorities[last];
    return top;
  }

  private grow(): void {
    const { items, priorities } = this;
    this.items = new Int32Array(2 * items.length);
    this.items.set(items);
    this.priorities = new Float64Array(2 * items.length);
    this.priorities.set(priorities);
  }
}
