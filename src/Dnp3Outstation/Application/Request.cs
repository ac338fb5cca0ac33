using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Application;

/// <summary>A request being served. Its serial number tells whether the master still waits for the answer when a handler returns.</summary>
internal readonly record struct Request(
    MasterSession Session, RequestSource Source, FunctionCode Function, int Sequence, bool IsBroadcast, long Serial, TimeSpan ArrivedAt)
{
    public Station Station => Session.Station;

    public bool IsSilent => IsBroadcast || Function is FunctionCode.DirectOperateNoAck or FunctionCode.FreezeNoAck
        or FunctionCode.FreezeAndClearNoAck or FunctionCode.FreezeAtTimeNoAck;

    /// <summary>Whether no other request, and no change of connection, has come since.</summary>
    public bool IsLatest => Session.Requests.Serial == Serial;

    public void Reply(Indications errors, TimeSpan now, ReadOnlySpan<byte> objects = default) =>
        Session.Requests.Reply(this, errors, objects, now);
}
