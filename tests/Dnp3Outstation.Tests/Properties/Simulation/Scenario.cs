using CsCheck;
using Dnp3Outstation.Events;

namespace Dnp3Outstation.Tests.Properties.Simulation;

internal enum Move
{
    Update,
    Wait,
    Poll,
    Retry,
    Select,
    Operate,
    SelectAndOperate,
    DirectOperate,
    SwitchUnsolicited,
    Broadcast,

    /// <summary>From TCP to UDP, or back. The other stays open.</summary>
    SwitchProtocol,
    ChangePort,
    Reconnect,

    /// <summary>A master asks for a restart, the application announces one, or it stops and starts the outstation.</summary>
    Restart,

    /// <summary>The device answers a write that it has had for a while.</summary>
    DeviceAnswers,

    /// <summary>The device's link drops or returns.</summary>
    DeviceLink,

    /// <summary>The next frame towards the outstation meets its fate.</summary>
    Up,

    /// <summary>The next frame towards the master meets its fate.</summary>
    Down,

    /// <summary>The line carries everything in both directions, without fault.</summary>
    Settle,
}

/// <summary>A move, a number that chooses its details, and whose move it is.</summary>
internal readonly record struct Step(Move Move, int Choice, bool IsOfSecondMaster)
{
    public override string ToString() => $"{Move}:{Choice}{(IsOfSecondMaster ? "@2" : "")}";
}

internal sealed record Scenario(EventBufferPolicy Policy, int Capacity, int FragmentSize, bool IsUnsolicited, int? Retries, Step[] Steps)
{
    private static readonly Gen<Move> Moves = Gen.Frequency(
        (8, Move.Update), (4, Move.Wait), (4, Move.Poll), (5, Move.Retry), (2, Move.Select), (2, Move.Operate), (1, Move.SelectAndOperate),
        (3, Move.DirectOperate), (2, Move.SwitchUnsolicited), (2, Move.Broadcast), (2, Move.SwitchProtocol), (2, Move.ChangePort),
        (1, Move.Reconnect), (1, Move.Restart), (2, Move.DeviceAnswers), (2, Move.DeviceLink), (18, Move.Up), (10, Move.Down),
        (4, Move.Settle));

    public static Gen<Scenario> Any { get; } = Gen.Select(
        Gen.OneOf(EventBufferPolicy.PerType, EventBufferPolicy.SharedPool),
        Gen.OneOf(1, 4, 30, 1000),
        Gen.OneOf(50, 300, 2048),
        Gen.Bool,
        Gen.OneOf<int?>(null, 1),
        Gen.Select(Moves, Gen.Int[0, 999], Gen.Int[0, 3], (move, choice, who) => new Step(move, choice, who == 3)).Array[1, 300],
        (policy, capacity, size, isUnsolicited, retries, steps) => new Scenario(policy, capacity, size, isUnsolicited, retries, steps));

    public override string ToString() =>
        $"{Policy} of {Capacity}, fragments of {FragmentSize}, unsolicited {IsUnsolicited} ({Retries}): {string.Join(' ', Steps)}";
}
