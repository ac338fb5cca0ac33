using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Application;

/// <summary>
/// A request as it came, and its answer once there is one.
/// <para>
/// <see cref="Set"/> makes it unanswered, <see cref="KeepAnswer"/> answered, and the first <see cref="SendAnswer"/> after that sent. A
/// retry gets nothing while it is unanswered, and the very same octets once it is sent. <see cref="Forget"/> makes it empty.
/// </para>
/// </summary>
internal sealed class RememberedRequest
{
    // With room for a usual poll, which then lies beside the session.
    private OctetBuffer _fragment = new(capacity: 32);
    private OctetBuffer _answer;
    private Connection? _connection;
    private TimeSpan _arrivedAt;
    private Indications _errors;
    private AnswerState _state;

    private enum AnswerState
    {
        Unanswered,
        Answered,
        Sent,
    }

    public long Serial { get; private set; }

    public ushort Source { get; private set; }

    public bool CameByUdp { get; private set; }

    public bool IsEmpty => _fragment.IsEmpty;

    public int Sequence => new ApplicationControl(_fragment.Span[0]).Sequence;

    public void Set(ReadOnlySpan<byte> fragment, in Arrival arrival, long serial)
    {
        _fragment.Set(fragment);
        _state = AnswerState.Unanswered;
        _connection = arrival.Connection;
        _arrivedAt = arrival.At;
        Serial = serial;
        Source = arrival.Frame.Source;
        CameByUdp = arrival.Connection.CarriesDatagrams;
    }

    public void Forget()
    {
        _fragment.Clear();
        _connection = null;
    }

    /// <summary>From here on the same octets are a repeat only within the retry window, on any connection.</summary>
    public void LimitToWindow() => _connection = null;

    // Nothing tells a retry on another connection from a new master's first request, except that a retry comes soon. To take a read
    // for a repeat does no harm.
    public bool IsRepeatedBy(ReadOnlySpan<byte> fragment, in Arrival arrival, TimeSpan retryWindow) =>
        fragment.SequenceEqual(_fragment.Span) && arrival.Frame.Source == Source
        && (arrival.Connection == _connection || arrival.At - _arrivedAt < retryWindow || fragment[1] == (byte)FunctionCode.Read);

    /// <summary>Whether the fragment is the next in this request's series: by the same protocol, with the next sequence number.</summary>
    public bool IsFollowedBy(ReadOnlySpan<byte> fragment, in Arrival arrival) =>
        !IsEmpty && arrival.Frame.Source == Source && arrival.Connection.CarriesDatagrams == CameByUdp
        && new ApplicationControl(fragment[0]).Sequence == ((Sequence + 1) & 0x0F);

    public void KeepAnswer(Indications errors, ReadOnlySpan<byte> objects)
    {
        objects.CopyTo(_answer.Resize(MasterSession.ResponseHeaderSize + objects.Length)[MasterSession.ResponseHeaderSize..]);
        _errors = errors;
        _state = AnswerState.Answered;
    }

    /// <summary>Sends the answer, if there is one yet. Its header is written the first time, and is the same after that.</summary>
    public void SendAnswer(MasterSession session, TimeSpan now)
    {
        if (_state == AnswerState.Unanswered)
        {
            return;
        }

        if (_state == AnswerState.Sent)
        {
            session.Station.Loggers.Commands.Repeated(session.Station.Address, session.LogName, (FunctionCode)_fragment.Span[1], Sequence);
            session.Send(_answer.Span, now);
            return;
        }

        _state = AnswerState.Sent;
        session.Solicited.SendSingle(_answer.Span, Sequence, _errors, now);
    }
}
