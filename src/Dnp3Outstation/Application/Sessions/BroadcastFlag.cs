using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Application;

/// <summary>IIN1.0: reported once, or for address 0xFFFE until a response that carries it is confirmed.</summary>
internal sealed class BroadcastFlag
{
    private bool _isSet;

    // The last response of each kind that told of the latest broadcast.
    private ApplicationControl? _solicited;
    private ApplicationControl? _unsolicited;

    public bool NeedsConfirm { get; private set; }

    /// <summary>The bit that the next response will carry.</summary>
    public Indications Pending => _isSet ? Indications.Broadcast : Indications.None;

    public void Received(ushort destination) =>
        (_isSet, NeedsConfirm, _solicited, _unsolicited) =
            (true, NeedsConfirm || destination == FrameHeader.BroadcastNeedingConfirm, null, null);

    /// <summary>The bit for a response that is about to go out.</summary>
    public Indications Report(ApplicationControl response)
    {
        if (!_isSet)
        {
            return Indications.None;
        }

        (response.IsUnsolicited ? ref _unsolicited : ref _solicited) = response;
        _isSet = NeedsConfirm;
        return Indications.Broadcast;
    }

    public void Confirmed(ApplicationControl confirm)
    {
        if (NeedsConfirm && (confirm.IsUnsolicited ? _unsolicited : _solicited)?.Sequence == confirm.Sequence)
        {
            _isSet = false;
            NeedsConfirm = false;
        }
    }
}
