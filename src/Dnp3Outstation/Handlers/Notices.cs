using Dnp3Outstation.Objects;
using Dnp3Outstation.Storage;

namespace Dnp3Outstation.Handlers;

/// <summary>A notification that a request has been processed.</summary>
/// <param name="Source">Who sent it.</param>
/// <param name="Function">Its function code.</param>
/// <param name="Errors">The IIN error bits of its response, if any.</param>
/// <param name="Duration">From its arrival until its first fragment was given to the channel.</param>
public readonly record struct RequestNotice(RequestSource Source, FunctionCode Function, Indications Errors, TimeSpan Duration);

/// <summary>A notification that a master has sent its first valid frame on a connection, or has lost that connection.</summary>
/// <param name="Source">The master and the connection.</param>
/// <param name="IsConnected">True if it has connected, and false if it has disconnected.</param>
public readonly record struct ConnectionNotice(RequestSource Source, bool IsConnected);

/// <summary>A notification that a master has confirmed events, which have left its queue.</summary>
/// <param name="Source">The master.</param>
/// <param name="Events">The events, in order of occurrence.</param>
/// <param name="Remaining">How many are still queued for that master.</param>
public readonly record struct ConfirmNotice(RequestSource Source, IReadOnlyList<StoredEvent> Events, int Remaining);
