using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Application;

/// <summary>
/// IIN1.0, which tells a master that a broadcast has arrived.
/// <code>
/// State            Event                                       Next
/// any              a broadcast to 0xFFFE                       UntilConfirmed
/// Clear            any other broadcast                         Once
/// Once             a response carries the bit                  Clear
/// UntilConfirmed   the confirm of a response that carried it   Clear
/// </code>
/// Only a response from after the latest broadcast counts.
/// </summary>
internal sealed class BroadcastFlag
{
    private State _state;

    // The last response of each kind that told of the latest broadcast.
    private ApplicationControl? _solicited;
    private ApplicationControl? _unsolicited;

    private enum State
    {
        Clear,
        Once,
        UntilConfirmed,
    }

    public bool NeedsConfirm => _state == State.UntilConfirmed;

    /// <summary>The bit that the next response will carry.</summary>
    public Indications Pending => _state == State.Clear ? Indications.None : Indications.Broadcast;

    public void Received(ushort destination)
    {
        _state = NeedsConfirm || destination == FrameHeader.BroadcastNeedingConfirm ? State.UntilConfirmed : State.Once;
        _solicited = null;
        _unsolicited = null;
    }

    /// <summary>The bit for a response that is about to go out.</summary>
    public Indications Report(ApplicationControl response)
    {
        if (_state == State.Clear)
        {
            return Indications.None;
        }

        if (_state == State.Once)
        {
            _state = State.Clear;
        }
        else if (response.IsUnsolicited)
        {
            _unsolicited = response;
        }
        else
        {
            _solicited = response;
        }

        return Indications.Broadcast;
    }

    public void Confirmed(ApplicationControl confirm)
    {
        if (NeedsConfirm && (confirm.IsUnsolicited ? _unsolicited : _solicited)?.Sequence == confirm.Sequence)
        {
            _state = State.Clear;
        }
    }
}
