// Testcontainers' Cassandra module, then a script through the driver. Prints the milliseconds since this process began.
import { readFileSync } from 'node:fs';
import { CassandraContainer } from '@testcontainers/cassandra';
import { Client } from 'cassandra-driver';

const [image, file] = process.argv.slice(2);
// The heap is what the module for Java sets. That for Node leaves it at half of the machine, which starts later.
const container = await new CassandraContainer(image).withEnvironment({ MAX_HEAP_SIZE: '1024M' }).start();
const client = new Client({
  contactPoints: [container.getContactPoint()],
  localDataCenter: container.getDatacenter(),
  isMetadataSyncEnabled: false,
});
try {
  for (const statement of readFileSync(file, 'utf8').split(';\n')) await client.execute(statement);
  console.log(performance.now());
} finally {
  await client.shutdown();
  await container.stop();
}
