"use strict";
{
  // What the server last sent. This script runs before any other has changed the page.
  let served = document.body.cloneNode(true);
  let wanted = served.dataset.version;
  let isFetching = false;

  // An element without an id is known by its rank among the others of its kind.
  const keysOf = (parent) => {
    const counts = {};
    return Array.from(parent.children, (child) => child.id || `${child.tagName} ${(counts[child.tagName] = (counts[child.tagName] ?? 0) + 1)}`);
  };

  // Only what differs is replaced, so the search field, open lists and scrolled diagrams stay as the reader has them.
  const patch = (shown, was, now) => {
    const old = new Map(keysOf(was).map((key, i) => [key, [shown.children[i], was.children[i]]]));
    const children = keysOf(now).map((key, i) => {
      const [child, before] = old.get(key) ?? [];
      const after = now.children[i];
      if (before?.isEqualNode(after)) {
        return child;
      }
      if (before?.tagName === after.tagName && after.matches("main, nav, section")) {
        patch(child, before, after);
        return child;
      }
      return document.importNode(after, true);
    });
    const staying = new Set(children);
    Array.from(shown.children).filter((child) => !staying.has(child)).forEach((child) => child.remove());
    children.forEach((child, i) => shown.children[i] === child || shown.insertBefore(child, shown.children[i] ?? null));
  };

  // The reader's place is the first thing with an id that starts in sight, or else the innermost that reaches into sight.
  // The others stand in for it, should the sync remove it.
  const landmarks = () => {
    const inside = [];
    const around = [];
    for (const element of document.querySelectorAll("main section[id], main h3[id], main tr[id]")) {
      const { top, bottom, height } = element.getBoundingClientRect();
      if (height > 0 && top >= innerHeight) {
        break;
      }
      if (height > 0 && bottom > 0) {
        (top >= 0 ? inside : around).push({ id: element.id, top });
      }
    }
    return inside.concat(around.reverse());
  };

  const show = (body) => {
    // At the top, what newly needs the user must come into sight.
    const place = scrollY > 0 ? landmarks() : [];
    for (const part of ["nav", "main"]) {
      patch(document.querySelector(part), served.querySelector(part), body.querySelector(part));
    }
    served = body;
    document.dispatchEvent(new Event("rowschange"));
    const mark = place.find(({ id }) => document.getElementById(id)?.getClientRects().length);
    if (mark) {
      scrollBy(0, document.getElementById(mark.id).getBoundingClientRect().top - mark.top);
    }
  };

  const catchUp = async () => {
    if (isFetching) {
      return;
    }
    isFetching = true;
    try {
      for (let asked; asked !== wanted && wanted !== served.dataset.version; ) {
        asked = wanted;
        const response = await fetch(location.pathname);
        if (response.ok) {
          show(new DOMParser().parseFromString(await response.text(), "text/html").body);
        }
      }
    } finally {
      isFetching = false;
    }
  };

  // A browser allows a server few connections, so a hidden tab gives its own back.
  let events;
  const listen = () => {
    events?.close();
    if (document.hidden) {
      return;
    }
    events = new EventSource("events");
    events.onerror = () => (document.getElementById("stopped").hidden = false);
    events.onmessage = ({ data }) => {
      document.getElementById("stopped").hidden = true;
      wanted = data;
      catchUp();
    };
  };
  document.addEventListener("visibilitychange", listen);
  listen();
}
