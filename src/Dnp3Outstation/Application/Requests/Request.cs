using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Application;

/// <summary>
/// A request being served. Its serial number tells whether the master still waits for the answer when a handler returns. Deadlines and
/// time writes go by its arrival. It starts later than that if it had to wait for its turn.
/// </summary>
internal readonly record struct Request(
    MasterSession Session,
    RequestSource Source,
    FunctionCode Function,
    int Sequence,
    bool IsBroadcast,
    long Serial,
    TimeSpan ArrivedAt,
    TimeSpan StartedAt)
{
    public Station Station => Session.Station;

    public bool IsSilent => IsBroadcast || Function is FunctionCode.DirectOperateNoAck or FunctionCode.FreezeNoAck
        or FunctionCode.FreezeAndClearNoAck or FunctionCode.FreezeAtTimeNoAck;

    /// <summary>Whether the master still waits for this answer: it has sent no other request, and its path has held.</summary>
    public bool IsLatest => Session.Requests.Latest == Serial;

    public void Reply(Indications errors, TimeSpan now, ReadOnlySpan<byte> objects = default) =>
        Session.Requests.Reply(this, errors, objects, now > StartedAt ? now : StartedAt);
}
