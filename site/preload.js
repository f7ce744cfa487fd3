// Stands inside the home page. The search's scripts load only for somebody who searches, but then all at once.
{
  const preload = () => document.head.append(document.getElementById("engine").content);
  if (location.hash) preload();
  addEventListener("focusin", (event) => event.target.name === "q" && preload());
}
