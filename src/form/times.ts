/** Between ISO times and the local ones that a date input shows. */

const two = (number: number) => String(number).padStart(2, '0');

export function toLocalInput(iso: string): string {
  const time = new Date(iso);
  if (isNaN(time.getTime())) {
    return '';
  }
  const day = `${String(time.getFullYear()).padStart(4, '0')}-${two(time.getMonth() + 1)}-${two(time.getDate())}`;
  return `${day}T${two(time.getHours())}:${two(time.getMinutes())}:${two(time.getSeconds())}`;
}

/** With the offset that applied here on that day. */
export function fromLocalInput(local: string): string {
  const east = -Math.round(new Date(local).getTimezoneOffset());
  const offset = `${east < 0 ? '-' : '+'}${two(Math.floor(Math.abs(east) / 60))}:${two(Math.abs(east) % 60)}`;
  return `${local}${/T\d\d:\d\d$/.test(local) ? ':00' : ''}${offset}`;
}
