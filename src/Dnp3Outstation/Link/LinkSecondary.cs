namespace Dnp3Outstation.Link;

/// <summary>
/// The receiving half of the link: what to answer to a master's primary frame, and whether its data is new.
/// <code>
/// State      Frame                                    Reply   Next
/// either     reset link states                        ACK     Reset, expecting FCB 1
/// NotReset   confirmed data or test                   none    NotReset
/// Reset      the same, with the expected FCB          ACK     Reset, expecting the other FCB. Data is passed up
/// Reset      the same, with the other FCB: a repeat   ACK     unchanged
/// </code>
/// Other frames change nothing. The link starts NotReset, and starts so again on a new connection.
/// </summary>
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
            case LinkFunction.ConfirmedUserData or LinkFunction.TestLinkStates when header.Fcb != _expectedFcb:
                return (LinkFunction.Ack, false);
            case LinkFunction.ConfirmedUserData or LinkFunction.TestLinkStates:
                _expectedFcb = !_expectedFcb;
                return (LinkFunction.Ack, header.Function == LinkFunction.ConfirmedUserData);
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
