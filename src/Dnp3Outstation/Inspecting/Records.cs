using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Inspecting;

/// <summary>The current state of a point.</summary>
/// <param name="Point">The point.</param>
/// <param name="Value">Its number: 0 or 1 for a binary, a <see cref="DoubleBit"/> as its number, and 0 for an octet string.</param>
/// <param name="Quality">Its flags.</param>
/// <param name="Age">
/// The time since its value or flags last changed, or since <see cref="Outstation.KeepHistory"/> if that is less. Null without a history.
/// </param>
public readonly record struct PointState(Point Point, double Value, Quality Quality, TimeSpan? Age);

/// <summary>An input that <see cref="Outstation.Force"/> overrides.</summary>
/// <param name="Point">The input.</param>
/// <param name="Value">What masters read.</param>
/// <param name="TrueValue">The latest real value, which masters get when the force ends.</param>
/// <param name="Remaining">The time until the force ends.</param>
/// <param name="By">Who forced it.</param>
public sealed record ForcedInput(Point Point, double Value, PointValue<double> TrueValue, TimeSpan Remaining, string By);

/// <summary>An event that was queued for at least one master.</summary>
/// <param name="Type">The type of the event, which for a freeze or a command is not that of its point.</param>
/// <param name="Point">The point.</param>
/// <param name="Value">Its number, as in <see cref="PointState"/>.</param>
/// <param name="Quality">Its flags. None for a command or an octet string.</param>
/// <param name="Time">Its time stamp.</param>
/// <param name="Class">Its class, for the first master that has one for it.</param>
public readonly record struct RecentEvent(PointType Type, Point Point, double Value, Quality Quality, Timestamp Time, EventClass Class)
{
    /// <summary>Whether a master has yet to confirm it. One that has left every queue was confirmed, or lost in an overflow.</summary>
    public bool IsQueued { get; internal init; }

    internal long Id { get; init; }
}

/// <summary>A control that has been answered, whether or not it reached a handler.</summary>
/// <param name="Time">The machine's time.</param>
/// <param name="Source">Who sent it.</param>
/// <param name="Function">Select, operate, one of the direct operates, or write.</param>
/// <param name="Type">The type of output.</param>
/// <param name="Index">The output's index.</param>
/// <param name="Command">What was asked; null if there is no such output.</param>
/// <param name="Status">The result.</param>
public sealed record RecentControl(
    DateTimeOffset Time, RequestSource Source, FunctionCode Function, PointType Type, int Index, Command? Command, CommandStatus Status);

/// <summary>Frames from a master that were ignored, because their link addresses match no outstation and master on the channel.</summary>
/// <param name="Channel">The channel's name.</param>
/// <param name="Source">The link address that they came from.</param>
/// <param name="Destination">The link address that they were for.</param>
/// <param name="Peer">Where the last one came from; null on a serial line.</param>
/// <param name="Count">How many there have been.</param>
/// <param name="Age">The time since the last one.</param>
public sealed record StrayFrames(string Channel, int Source, int Destination, System.Net.IPEndPoint? Peer, long Count, TimeSpan Age);

/// <summary>What one master's event buffer holds.</summary>
/// <param name="Master">The master's name.</param>
/// <param name="Class1">Events of class 1 that it has yet to confirm.</param>
/// <param name="Class2">Those of class 2.</param>
/// <param name="Class3">Those of class 3.</param>
/// <param name="Fill">
/// How full the fullest part of the buffer is. It is from 0 to 1. At 1, the next event there overwrites an older one.
/// </param>
public sealed record EventQueueStatus(string Master, int Class1, int Class2, int Class3, double Fill);
