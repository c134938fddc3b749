// What the servers of an office do, for a visitor who is signed in: list 20 customers in a layout, and edit 20 fields.
export const FIELDS = Array.from({ length: 20 }, (_, index) => `field${index}`);
export const MENU = ['customers', 'reports', 'settings'];

const orders = new Map();

export const findOrder = (id) => ({
  ...(orders.get(id) ?? Object.fromEntries(FIELDS.map((name) => [name, `the ${name}`]))),
});
export const saveOrder = (id, order) => orders.set(id, order);

/** Responds to each message from the benchmark with this process's CPU time in microseconds. */
export function reportCpuTime() {
  process.on('message', () => {
    const { user, system } = process.cpuUsage();
    process.send(user + system);
  });
}
