export function drain(queue, handle) {
  const failed = [];
  while (queue.length > 0) {
    const job = queue.shift();
    if (!/^\w+$/.test(job.name)) failed.push(`bad name: ${job.name}`);
    else handle(job, { retries: 3, started: Date.now() });
  }
  return failed;
}
