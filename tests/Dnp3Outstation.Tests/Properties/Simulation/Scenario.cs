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
    DirectOperate,
    SwitchUnsolicited,
    FinishHandler,
    Reconnect,

    /// <summary>The next frame towards the outstation meets its fate.</summary>
    Up,

    /// <summary>The next frame towards the master meets its fate.</summary>
    Down,

    /// <summary>The line carries everything in both directions, without fault.</summary>
    Settle,
}

/// <summary>A move, and a number that chooses its details.</summary>
internal readonly record struct Step(Move Move, int Choice)
{
    public override string ToString() => $"{Move}:{Choice}";
}

internal sealed record Scenario(EventBufferPolicy Policy, int Capacity, int FragmentSize, bool IsUnsolicited, int? Retries, Step[] Steps)
{
    private static readonly Gen<Move> Moves = Gen.Frequency(
        (8, Move.Update), (3, Move.Wait), (4, Move.Poll), (2, Move.Retry), (2, Move.Select), (3, Move.Operate), (1, Move.DirectOperate),
        (1, Move.SwitchUnsolicited), (1, Move.FinishHandler), (1, Move.Reconnect), (14, Move.Up), (10, Move.Down), (3, Move.Settle));

    public static Gen<Scenario> Any { get; } = Gen.Select(
        Gen.OneOf(EventBufferPolicy.PerType, EventBufferPolicy.SharedPool),
        Gen.OneOf(1, 4, 30, 1000),
        Gen.OneOf(50, 300, 2048),
        Gen.Bool,
        Gen.OneOf<int?>(null, 1),
        Gen.Select(Moves, Gen.Int[0, 999], (move, choice) => new Step(move, choice)).Array[1, 200],
        (policy, capacity, size, isUnsolicited, retries, steps) => new Scenario(policy, capacity, size, isUnsolicited, retries, steps));

    public override string ToString() =>
        $"{Policy} of {Capacity}, fragments of {FragmentSize}, unsolicited {IsUnsolicited} ({Retries}): {string.Join(' ', Steps)}";
}
