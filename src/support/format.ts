/** Numbers as people read them. Nothing here depends on the host's locale. */

/** `0x0040001c` */
export function hex(value: number, digits = 8): string {
  return `0x${(value >>> 0).toString(16).padStart(digits, '0')}`;
}

/** `1,234,567` */
export function formatCount(value: number): string {
  return String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** `1 frame`, `2,048 frames` */
export function plural(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

/** Three significant digits, or all the digits before the point. */
export function formatNumber(value: number): string {
  return value >= 999.5 ? formatCount(value) : String(Number(value.toPrecision(3)));
}

function scaled(value: number, step: number, units: readonly string[]): string {
  let unit = 0;
  while (value >= step - 0.5 && unit < units.length - 1) {
    value /= step;
    unit++;
  }
  return `${formatNumber(value)} ${units[unit]}`;
}

/** `8.2 µs` */
export function formatTime(nanoseconds: number): string {
  return scaled(nanoseconds, 1000, ['ns', 'µs', 'ms', 's']);
}

/** `1.5 MiB` */
export function formatSize(bytes: number): string {
  return scaled(bytes, 1024, ['B', 'KiB', 'MiB', 'GiB']);
}

/** `12.5%`. A share that is neither none nor all never rounds to 0% or 100%. */
export function formatPercent(share: number): string {
  if (share > 0 && share < 0.0005) return '<0.1%';
  if (share < 1 && share >= 0.9995) return '>99.9%';
  return `${(share * 100).toFixed(1)}%`;
}
