using Dnp3Outstation.Link;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Channels;

/// <summary>What an open channel works with.</summary>
/// <param name="Time">The source of every delay and timeout.</param>
/// <param name="Logger">Already limited in lines a second.</param>
/// <param name="Accept">
/// Called for each connection once it is admitted and secured. It may send on the connection before it returns.
/// </param>
internal sealed record ChannelContext(TimeProvider Time, ILogger Logger, Func<Connection, IReceiver> Accept);
