namespace Dnp3Outstation.Link;

/// <summary>The receiving half of the link: what to answer to a master's primary frame, and whether its data is new.</summary>
internal struct LinkSecondary
{
    private bool _isReset;
    private bool _expectedFcb;

    public (LinkFunction? Reply, bool PassUp) Receive(FrameHeader header, bool acceptResetUserProcess)
    {
        switch (header.Function)
        {
            case LinkFunction.UnconfirmedUserData:
                return (null, true);
            case LinkFunction.ConfirmedUserData or LinkFunction.TestLinkStates when !_isReset:
                return (null, false);
            case LinkFunction.ConfirmedUserData or LinkFunction.TestLinkStates:
                var isNew = header.Fcb == _expectedFcb;
                _expectedFcb ^= isNew;
                return (LinkFunction.Ack, isNew && header.Function == LinkFunction.ConfirmedUserData);
            case LinkFunction.ResetLinkStates:
                _isReset = true;
                _expectedFcb = true;
                return (LinkFunction.Ack, false);
            case LinkFunction.RequestLinkStatus:
                return (LinkFunction.LinkStatus, false);
            case LinkFunction.ResetUserProcess when acceptResetUserProcess:
                return (LinkFunction.Ack, false);
            default:
                return (LinkFunction.NotSupported, false);
        }
    }
}
