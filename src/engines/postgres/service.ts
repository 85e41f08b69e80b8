import { type Account, defined, type ServiceRules, type Stated } from '../service.ts';

function account({ variable }: Stated): Account {
  const [user, database] = [variable('POSTGRES_USER'), variable('POSTGRES_DB')];
  const password =
    variable('POSTGRES_PASSWORD') || (variable('POSTGRES_HOST_AUTH_METHOD') === 'trust' ? '' : undefined);
  return {
    keys: { username: user || 'postgres', database: database || user || 'postgres', password },
    env: defined({ POSTGRES_USER: user, POSTGRES_DB: database }),
    own: /^POSTGRES_(USER|PASSWORD|DB)(_FILE)?$/,
    bootPassword: password,
  };
}

export const service: ServiceRules = {
  port: 5432,
  portVariable: 'PGPORT',
  server: /^postgres$/,
  data: /^\/var\/lib\/postgresql$|^\/(var\/lib\/postgresql\/(data|pgdata|[\d.]+)|home\/postgres\/pgdata)(\/|$)/,
  clients: /^(psql|pg_\w+)$/,
  account,
};
