using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Application;

/// <summary>
/// What the test for a repeat compares with. It has two places: one for the last action, which is a request that must not be executed
/// twice, and one for the last other request.
/// <code>
/// Event                                               The action                       The other request
/// a new action                                        replaced                         forgotten
/// another request, by the same protocol and address   forgotten                        replaced
/// another request, by the other protocol or address   kept for the retry window only   replaced
/// a broken path, or a retry of the action             kept for the retry window only   forgotten
/// </code>
/// By the other protocol, a select, a request with the action's sequence number and a ninth request also make it forget the action.
/// </summary>
internal sealed class RequestMemory
{
    // Half of the sequence numbers. A master that has sent more requests than this may use the action's number again.
    private const int MostRequestsAfterAction = 8;
    private const byte OutputGroup = 10;

    private readonly RememberedRequest _other = new();
    private RememberedRequest? _action;
    private int _requestsAfterAction;

    /// <summary>The request that this fragment repeats, or null. Changes nothing.</summary>
    public RememberedRequest? FindOriginal(ReadOnlySpan<byte> fragment, in Arrival arrival, TimeSpan retryWindow) =>
        _other.IsRepeatedBy(fragment, arrival, retryWindow) ? _other
        : _action?.IsRepeatedBy(fragment, arrival, retryWindow) == true && !_other.IsFollowedBy(fragment, arrival) ? _action
        : null;

    public RememberedRequest? Find(long serial) =>
        !_other.IsEmpty && _other.Serial == serial ? _other : _action is { IsEmpty: false } && _action.Serial == serial ? _action : null;

    public void Remember(ReadOnlySpan<byte> fragment, in Arrival arrival, long serial)
    {
        if (IsAction(fragment))
        {
            _other.Forget();
            _action ??= new();
            _action.Set(fragment, arrival, serial);
            _requestsAfterAction = 0;
            return;
        }

        _other.Set(fragment, arrival, serial);
        if (_action is not { IsEmpty: false } action)
        {
            return;
        }

        action.LimitToWindow();
        if (action.Source == _other.Source)
        {
            _requestsAfterAction++;
            if (action.CameByUdp == _other.CameByUdp || action.Sequence == _other.Sequence || fragment[1] == (byte)FunctionCode.Select
                || _requestsAfterAction > MostRequestsAfterAction)
            {
                action.Forget();
            }
        }
    }

    /// <summary>The conversation has broken off, or has gone back to the action. Any other request is executed again if it comes.</summary>
    public void KeepOnlyAction()
    {
        _other.Forget();
        _action?.LimitToWindow();
    }

    // A no-acknowledge function is not an action, as a master that expects no response has no reason to retry.
    private static bool IsAction(ReadOnlySpan<byte> fragment) => (FunctionCode)fragment[1] switch
    {
        FunctionCode.Operate or FunctionCode.DirectOperate or FunctionCode.FreezeAndClear => true,
        FunctionCode.ColdRestart or FunctionCode.WarmRestart => true,
        FunctionCode.OpenFile or FunctionCode.CloseFile or FunctionCode.DeleteFile or FunctionCode.AbortFile => true,
        FunctionCode.Write => fragment is [_, _, OutputGroup, ..],
        _ => false,
    };
}
