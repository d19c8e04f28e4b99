import { Command } from 'commander';
import { clientCommand, partnerCommand } from './commands/accounts.ts';
import { agentCommand } from './commands/agent.ts';
import { doctorCommand } from './commands/doctor/doctor.ts';
import { importActivityWatchCommand } from './commands/import-activitywatch.ts';
import { importLogCommand } from './commands/import-log.ts';
import { importUsersCommand } from './commands/import-users.ts';
import { licensesCommand } from './commands/licenses/licenses.ts';
import { loginCommand } from './commands/login.ts';
import { releaseCommand } from './commands/release/release.ts';
import { rollupsCommand } from './commands/rollups.ts';
import { startCommand } from './commands/start.ts';
import { printProblem } from './terminal/output.ts';

const ENVIRONMENT = `
Environment:
  SIGHTLINE_URL    the API's address (default: the local stack's, from local.json)
  SIGHTLINE_TOKEN  an API key or the operator's token (default, for the local stack only: from local.json)
  SIGHTLINE_STACK  a deployed stack, such as Sightline, whose address and operator token are read with your AWS credentials`;

const program = new Command('sightline')
  .description('Run Sightline locally, and work with a running Sightline API.')
  .addCommand(startCommand())
  .addCommand(agentCommand())
  .addCommand(doctorCommand())
  .addCommand(rollupsCommand());

program
  .command('import')
  .description('Import a file into a client')
  .addHelpText('afterAll', ENVIRONMENT)
  .addCommand(importActivityWatchCommand())
  .addCommand(importLogCommand())
  .addCommand(importUsersCommand());

for (const command of [partnerCommand(), loginCommand(), clientCommand(), licensesCommand(), releaseCommand()]) {
  program.addCommand(command.addHelpText('afterAll', ENVIRONMENT));
}

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

// A command reports a failure by throwing an error whose message is fit to show.
try {
  await program.parseAsync();
} catch (error) {
  printProblem('error', error instanceof Error ? error.message : String(error));
  process.exitCode = 1;
}
