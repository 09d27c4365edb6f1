import { printable } from '@pawl/config-schema';
import { type Channel, CHANNELS, DELIVERY_STATES, deliveryApi, type DeliveryState } from '@pawl/contracts';
import { Command, Option } from 'commander';
import { id, jsonOption, wholeNumber } from '../support/arguments';
import { connect } from '../support/connect';
import { print, table } from '../support/output';

interface ListOptions {
  state?: DeliveryState;
  channel?: Channel;
  build?: number;
  page?: number;
  json?: boolean;
}

export function notificationsCommand(): Command {
  const command = new Command('notifications').description('Read the delivery log, and send a notification again');

  command
    .command('list')
    .description('List notifications, newest first')
    .argument('[pipeline]', "the pipeline's id; an administrator may leave it out", id)
    .addOption(new Option('--state <state>', 'only these').choices(DELIVERY_STATES))
    .addOption(new Option('--channel <channel>', 'only these').choices(CHANNELS))
    .option('--build <id>', "only this build's", id)
    .option('--page <number>', 'an older page of 50', wholeNumber(1))
    .addOption(jsonOption())
    .action(async (pipeline: number | undefined, options: ListOptions) => {
      const query = { state: options.state, channel: options.channel, buildId: options.build, page: options.page };
      const deliveries = await (pipeline === undefined
        ? connect().call(deliveryApi.list, { query })
        : connect().call(deliveryApi.ofPipeline, { params: { id: pipeline }, query }));
      const rows = deliveries.map((each) => [each.id, each.state, each.channel, each.target, each.subject, each.error]);
      const heading = ['ID', 'STATE', 'CHANNEL', 'TARGET', 'SUBJECT', 'ERROR'];
      print(options, deliveries, rows.length > 0 ? table([heading, ...rows]) : 'There are no such notifications.');
    });

  command
    .command('show')
    .description('Show a notification with each attempt')
    .argument('<id>', "the notification's id", id)
    .addOption(jsonOption())
    .action(async (deliveryId: number, options: { json?: boolean }) => {
      const delivery = await connect().call(deliveryApi.get, { params: { id: deliveryId } });
      const { channel, target, subject, state, retryTime, history } = delivery;
      const steps = table(
        history.map(({ time, what, actor, error }) => [time, what, what === 'requested again' ? `by ${actor}` : error]),
      );
      const next = retryTime ? `, next attempt at ${retryTime}` : '';
      print(
        options,
        delivery,
        `${printable(subject)}\n${channel} to ${printable(target)}: ${state}${next}\n\n${steps}`,
      );
    });

  command
    .command('redeliver')
    .description('Send a notification again, or try a waiting one now')
    .argument('<id>', "the notification's id", id)
    .addOption(jsonOption())
    .action(async (deliveryId: number, options: { json?: boolean }) => {
      const delivery = await connect().call(deliveryApi.redeliver, { params: { id: deliveryId } });
      print(options, delivery, `Notification ${deliveryId} is on its way to ${delivery.target}`);
    });

  return command;
}
