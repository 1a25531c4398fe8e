/**
 * Ends the footer script of a page that stores something, in storage or the `theme` cookie. A tab
 * keeps its storage from case to case, and Firefox gives both sides' ports the same cookies.
 */
export const FORGET = `localStorage.clear();
  sessionStorage.clear();
  document.cookie = 'theme=; max-age=0';`;
