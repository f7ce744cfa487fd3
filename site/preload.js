// Inlined in the home page. It loads the search's scripts only when somebody starts to search, and
// then all at once.
{
  const preload = () => document.head.append(document.getElementById("engine").content);
  if (location.hash) preload();
  addEventListener("focusin", (event) => event.target.name === "q" && preload());
}
