// @ts-check
// The menu, the search, the theme and the highlights of a site of delc doc.
// Text from the sources is only ever set as text, never parsed as markup.
"use strict";

/** @typedef {{name: string, pkg: string, own?: boolean, page: string}} Module */
/**
 * @typedef {object} Entry
 * @property {string} name
 * @property {string} [owner] the type of a constructor or a field
 * @property {string} kind
 * @property {number} module a position in the list of modules; -1 for a built-in name
 * @property {string} [at] the fragment of its address
 * @property {string} [signature]
 * @property {string} [summary]
 * @property {string} [marks]
 */
/** @typedef {{entry: Entry, module: Module, name: string, qualified: string, signature: string, summary: string}} Candidate */
/** @typedef {{module?: Module, children: Map<string, Branch>}} Branch */

(() => {
  const html = document.documentElement;
  const root = html.dataset.root ?? "";
  const mostResults = 60;
  /** @type {Module} */
  const builtin = { name: "built in", pkg: "", page: "builtin.html" };

  /** @type {(id: string) => HTMLElement} */
  const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

  /**
   * @template {keyof HTMLElementTagNameMap} Tag
   * @param {Tag} tag
   * @param {string} className
   * @param {...(Node | string)} children
   * @returns {HTMLElementTagNameMap[Tag]}
   */
  function element(tag, className, ...children) {
    const made = document.createElement(tag);
    if (className) made.className = className;
    made.append(...children);
    return made;
  }

  /**
   * Waits for the data that modules.js or search.js announces.
   * @template Data
   * @param {string} name
   * @returns {Promise<Data>}
   */
  function announced(name) {
    return new Promise((resolve) => {
      document.addEventListener(`delc-${name}`, (event) => resolve(/** @type {CustomEvent<Data>} */ (event).detail));
    });
  }

  /**
   * Reads the chosen theme, after storing one if it is given. A browser may refuse storage.
   * @param {string} [theme]
   * @returns {string | null}
   */
  function storedTheme(theme) {
    try {
      if (theme) localStorage.setItem("delc-theme", theme);
      return localStorage.getItem("delc-theme");
    } catch {
      return null;
    }
  }

  /** @returns {void} */
  function setUpButtons() {
    byId("theme-button").addEventListener("click", () => {
      const dark = html.dataset.theme ? html.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
      storedTheme((html.dataset.theme = dark ? "light" : "dark"));
    });
    const button = byId("menu-button");
    /** @type {(open: boolean) => void} */
    const showMenu = (open) => button.setAttribute("aria-expanded", String(html.classList.toggle("menu-open", open)));
    button.addEventListener("click", () => showMenu(!html.classList.contains("menu-open")));
    byId("search-box").addEventListener("focus", () => showMenu(false));
    document.addEventListener("keydown", (event) => event.key === "Escape" && showMenu(false));
  }

  /**
   * @param {Branch} branch
   * @param {boolean} open
   * @returns {HTMLElement}
   */
  function tree(branch, open) {
    const list = element("ul", "");
    for (const [part, child] of branch.children) {
      /** @type {HTMLElement} */
      let label = element("span", "", part);
      if (child.module) {
        label = Object.assign(element("a", "", part), { href: root + child.module.page, title: child.module.name });
        if (child.module.page === html.dataset.module) label.setAttribute("aria-current", "page");
      }
      const item = element("li", "", label);
      if (child.children.size > 0) {
        const below = tree(child, false);
        const toggle = element("button", "fold");
        /** @type {(shown: boolean) => void} */
        const show = (shown) => {
          below.hidden = !shown;
          toggle.setAttribute("aria-expanded", String(shown));
        };
        toggle.setAttribute("aria-label", `Modules under ${part}`);
        for (const control of child.module ? [toggle] : [toggle, label]) control.addEventListener("click", () => show(Boolean(below.hidden)));
        item.prepend(toggle);
        item.append(below);
        show((open && branch.children.size <= 8) || item.querySelector("[aria-current]") !== null);
      }
      list.append(item);
    }
    return list;
  }

  /**
   * @param {Module[]} modules
   * @returns {void}
   */
  function fillMenu(modules) {
    /** @type {Map<string, Branch>} */
    const packages = new Map();
    for (const module of modules) {
      /** @type {Branch} */
      let branch = { children: packages };
      for (const part of [module.pkg, ...module.name.split(".")]) {
        const child = branch.children.get(part) ?? { children: new Map() };
        branch.children.set(part, child);
        branch = child;
      }
      branch.module = module;
    }
    const menu = byId("site-menu");
    for (const [name, branch] of packages) menu.append(element("h2", "", name), element("div", "tree", tree(branch, true)));
    const current = menu.querySelector(".tree [aria-current]")?.getBoundingClientRect();
    if (current && current.bottom > innerHeight) menu.scrollTop = current.top - innerHeight / 2;
  }

  /** @type {(text: string) => string} */
  const fold = (text) => text.normalize("NFC").toLowerCase();

  /**
   * How well one word of a query fits: the lower the better, and Infinity if it does not.
   * @param {Candidate} c
   * @param {string} word
   * @returns {number}
   */
  function fit(c, word) {
    const name = word.replace(/\((.+)\)$/, "$1");
    if (c.name === name || c.qualified.endsWith(`.${name}`)) return 0;
    const dot = name.lastIndexOf(".");
    if (dot > 0 && c.name.startsWith(name.slice(dot + 1)) && c.qualified.includes(`.${name.slice(0, dot + 1)}`)) return 1;
    if (c.name.startsWith(name)) return 2;
    if (c.name.includes(name)) return c.name.includes(`_${name}`) ? 3 : 4;
    if (c.qualified.includes(name)) return 6;
    if (c.signature.includes(word)) return 8;
    return c.summary.includes(word) ? 9 : Infinity;
  }

  /**
   * @param {Candidate[]} candidates
   * @param {string} query
   * @returns {Candidate[]} those that every word fits, the best first
   */
  function matches(candidates, query) {
    const words = fold(query).split(/\s+/);
    const phrase = words.join(" ");
    const found = [];
    for (const c of candidates) {
      let score = words.reduce((sum, word) => sum + fit(c, word), 0);
      if (words.length > 1 && (c.signature.includes(phrase) || c.summary.includes(phrase))) score = Math.min(score, 5);
      if (c.entry.name === query) score--;
      if (score < Infinity) found.push({ c, score: score + (c.module.own ? 0 : 0.5) });
    }
    return found.sort((a, b) => a.score - b.score || a.c.name.length - b.c.name.length).map(({ c }) => c);
  }

  /**
   * @param {Candidate} candidate
   * @param {number} position
   * @returns {HTMLAnchorElement}
   */
  function result({ entry, module }, position) {
    const name = element("b", "", element("span", "", entry.owner ? `${entry.owner}.` : ""), entry.name);
    const marks = (entry.marks?.split(" ") ?? []).map((mark) => element("span", `badge ${mark}`, entry.kind === mark ? mark : `rests on ${mark}`));
    const place = entry.kind === "module" ? module.pkg : module.own || !module.pkg ? module.name : `${module.pkg} · ${module.name}`;
    const link = element("a", "", element("div", "", name, element("span", "label", entry.kind), ...marks, element("span", "place", place)));
    if (entry.signature) link.append(element("code", "", entry.signature));
    if (entry.summary) link.append(element("p", "", entry.summary));
    link.setAttribute("role", "option");
    return Object.assign(link, { id: `result-${position}`, tabIndex: -1, href: root + module.page + (entry.at ? `#${entry.at}` : "") });
  }

  /**
   * @param {Module[]} modules
   * @returns {Promise<Candidate[]>}
   */
  async function loadIndex(modules) {
    /** @type {Promise<Entry[]>} */
    const entries = announced("search");
    await new Promise((onload, onerror) => document.head.append(Object.assign(element("script", ""), { src: `${root}search.js`, onload, onerror })));
    return (await entries).map((entry) => {
      const module = modules[entry.module] ?? builtin;
      const qualified = entry.kind === "module" ? entry.name : [module.name, entry.owner, entry.name].filter(Boolean).join(".");
      return { entry, module, name: fold(entry.name), qualified: fold(`.${qualified}`), signature: fold(entry.signature ?? ""), summary: fold(entry.summary ?? "") };
    });
  }

  /**
   * @param {Module[]} modules
   * @returns {void}
   */
  function setUpSearch(modules) {
    const box = /** @type {HTMLInputElement} */ (byId("search-box"));
    const [panel, list, status] = [byId("search-panel"), byId("search-results"), byId("search-status")];
    /** @type {Promise<Candidate[]> | undefined} */
    let index;
    let selected = 0;

    /** @type {(open: boolean) => void} */
    const show = (open) => {
      panel.hidden = !open;
      box.setAttribute("aria-expanded", String(open));
    };
    /** @type {(position: number) => void} */
    const select = (position) => {
      const options = [...list.children];
      selected = (position + options.length) % Math.max(options.length, 1);
      options.forEach((option, i) => option.setAttribute("aria-selected", String(i === selected)));
      box.setAttribute("aria-activedescendant", options[selected]?.id ?? "");
      options[selected]?.scrollIntoView({ block: "nearest" });
    };
    /** @type {() => Promise<void>} */
    const update = async () => {
      const candidates = await (index ??= loadIndex(modules)).catch(() => undefined);
      const query = box.value.trim();
      const found = query && candidates ? matches(candidates, query) : [];
      list.replaceChildren(...found.slice(0, mostResults).map(result));
      const counted = found.length > mostResults ? `The best ${mostResults} of ${found.length} results` : `${found.length} result${found.length === 1 ? "" : "s"}`;
      status.textContent = !candidates ? "Cannot load search.js." : found.length === 0 ? `Nothing matches “${query}”.` : `${counted} · ↑ ↓ to choose, Enter to open`;
      show(query !== "" && document.activeElement === box);
      select(0);
    };

    box.addEventListener("focus", update);
    box.addEventListener("input", update);
    box.addEventListener("blur", () => show(false));
    panel.addEventListener("mousedown", (event) => event.preventDefault()); // the box keeps the focus
    list.addEventListener("click", () => box.blur());
    box.addEventListener("keydown", async (event) => {
      if (event.isComposing) return;
      if (event.key === "ArrowDown" || event.key === "ArrowUp") {
        event.preventDefault();
        select(selected + (event.key === "ArrowDown" ? 1 : -1));
      } else if (event.key === "Escape") {
        box.blur();
      } else if (event.key === "Enter") {
        if (panel.hidden) await update(); // the index is still on its way
        /** @type {HTMLElement | undefined} */ (list.children[selected])?.click();
      }
    });
    document.addEventListener("keydown", (event) => {
      const command = event.ctrlKey || event.metaKey;
      if (command ? event.key === "k" : event.key === "/" && event.target !== box) {
        event.preventDefault();
        box.focus();
        box.select();
      }
    });
    if (document.activeElement === box) update();
  }

  /**
   * Lights up the other occurrences of a variable, or all that a box of the graph imports and is imported by.
   * @param {Event} event
   * @returns {void}
   */
  function highlight(event) {
    for (const lit of document.querySelectorAll(".lit")) lit.classList.remove("lit");
    const link = event.target instanceof Element ? event.target.closest("a.v[href^='#v-'], a.box") : null;
    if (link instanceof HTMLElement) {
      for (const same of document.querySelectorAll(`a.v[href="${link.getAttribute("href")}"]`)) same.classList.add("lit");
    } else if (link instanceof SVGElement) {
      const edges = [.../** @type {NodeListOf<SVGElement>} */ (document.querySelectorAll(".edge"))];
      link.ownerSVGElement?.classList.add("lit");
      for (const [near, far] of [["from", "to"], ["to", "from"]]) {
        const reached = new Set([link.dataset.box]);
        for (const box of reached) {
          document.querySelector(`[data-box="${box}"]`)?.classList.add("lit");
          for (const edge of edges.filter((e) => e.dataset[near] === box)) {
            edge.classList.add("lit");
            reached.add(edge.dataset[far]);
          }
        }
      }
    }
  }

  // This much runs before the page is first drawn.
  html.classList.add("scripted");
  const theme = storedTheme();
  if (theme) html.dataset.theme = theme;

  /** @type {Promise<Module[]>} */
  const modules = announced("modules");
  modules.then((list) => {
    fillMenu(list);
    setUpSearch(list);
    setUpButtons();
    for (const graph of document.querySelectorAll(".graph")) graph.scrollLeft = (graph.scrollWidth - graph.clientWidth) / 2;
    document.addEventListener("mouseover", highlight);
    document.addEventListener("focusin", highlight);
  });
})();
