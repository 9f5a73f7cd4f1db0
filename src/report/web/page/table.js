// A sortable table whose rows stay in place between updates, so that focus and clicks survive them.

import { element, setText } from "./dom.js";

export class Table {
  #items = [];
  #rows = new Map();
  #headings;
  #body;

  // A column has a `title`, the `key` that it shows and sorts by, and maybe `show` and `className`.
  // `identify` names an item's row; `choose` is called when a row is clicked.
  constructor(table, { columns, sortKey, direction = 1, identify, choose }) {
    Object.assign(this, { columns, sortKey, direction, identify, choose });
    this.isCurrent = () => false;
    this.#headings = columns.map((column) => this.#heading(column));
    table.createTHead().insertRow().append(...this.#headings);
    this.#body = table.createTBody();
    this.draw();
  }

  setItems(items) {
    this.#items = items;
    this.draw();
  }

  draw() {
    this.columns.forEach((column, index) => {
      const order = this.direction > 0 ? "ascending" : "descending";
      this.#headings[index].ariaSort = column.key === this.sortKey ? order : null;
    });
    const unused = new Map(this.#rows);
    const focused = document.activeElement;
    [...this.#items].sort((a, b) => this.#compare(a, b)).forEach((item, place) => {
      const name = this.identify(item);
      const row = this.#rows.get(name) ?? this.#addRow(name, item);
      unused.delete(name);
      row.ariaCurrent = String(this.isCurrent(item));
      this.columns.forEach(({ key, show = String }, index) => {
        setText(row.cells[index], item[key] == null ? "" : show(item[key]));
      });
      if (this.#body.rows[place] !== row) this.#body.insertBefore(row, this.#body.rows[place]);
    });
    for (const [name, row] of unused) {
      row.remove();
      this.#rows.delete(name);
    }
    if (focused !== document.activeElement && this.#body.contains(focused)) focused.focus();
  }

  // Empty cells go last in either direction.
  #compare(a, b) {
    const first = a[this.sortKey];
    const second = b[this.sortKey];
    if (first == null || second == null) return (first == null) - (second == null);
    return this.direction * (typeof first === "string" ? first.trim().localeCompare(second.trim()) : first - second);
  }

  #heading(column) {
    const heading = element("th", "", column.className);
    const button = element("button", column.title);
    button.addEventListener("click", () => {
      this.direction = this.sortKey === column.key ? -this.direction : 1;
      this.sortKey = column.key;
      this.draw();
    });
    heading.append(button);
    return heading;
  }

  #addRow(name, item) {
    const row = element("tr");
    row.append(...this.columns.map((column) => element("td", "", column.className)));
    row.tabIndex = 0;
    row.addEventListener("click", () => this.choose(item));
    row.addEventListener("keydown", (event) => {
      if (event.key === "Enter" || event.key === " ") this.choose(item);
      else if (event.key === "ArrowDown") row.nextElementSibling?.focus();
      else if (event.key === "ArrowUp") row.previousElementSibling?.focus();
      else return;
      event.preventDefault();
    });
    this.#rows.set(name, row);
    return row;
  }
}
