using Dnp3Outstation.Testing;
using Dnp3Outstation.Tool.Master;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Polling;

/// <summary>Polls again and again. Once the outstation has answered, a failure is shown and the connection reopened.</summary>
/// <remarks>
/// <code>
/// Starting    the first poll is answered                  Connected
///             it is not, or authentication fails          the watch ends with an error
/// Connected   the connection fails, or a poll times out   Lost: the failure is shown
/// Lost        a new connection answers a poll             Connected
/// </code>
/// While lost it tries again at each interval, and at most once a second. A failure is shown again only if it is a different one.
/// </remarks>
/// <param name="visit">The outstation.</param>
/// <param name="plan">What each poll asks for.</param>
/// <param name="interval">From the start of one poll to the start of the next.</param>
/// <param name="count">How many polls; null for no end.</param>
internal sealed class Watch(Visit visit, PollPlan plan, TimeSpan interval, int? count)
{
    private static readonly TimeSpan LeastRetryDelay = TimeSpan.FromSeconds(1);

    /// <summary>Returns how the last poll went.</summary>
    public async Task<ExitCode> RunAsync(IPollView view, CancellationToken stopping)
    {
        var (poller, time) = (new Poller(visit, plan, view), visit.Target.Time);
        TestMaster? master = null;
        ExitCode? result = null;
        string? lastFailure = null;
        try
        {
            var done = 0L;
            while (true)
            {
                done++;
                var started = time.GetTimestamp();
                try
                {
                    master ??= await poller.ConnectAsync(stopping);
                    var report = await poller.PollAsync(master, stopping);
                    result = report.Faults.Count == 0 ? ExitCode.Success : ExitCode.Failed;
                    lastFailure = null;
                    await master.ListenAsync(done == count ? TimeSpan.Zero : interval - time.GetElapsedTime(started), stopping);
                }
                catch (NoAnswerException silence) when (result is null)
                {
                    throw ToolException.Unavailable(visit.Target.Explain(silence));
                }
                catch (NotAuthenticatedException refusal) when (result is null)
                {
                    throw new ToolException(ExitCode.Failed, visit.Target.Explain(refusal));
                }
                catch (Exception exception) when (exception is IOException or TimeoutException && result is not null)
                {
                    var failure = visit.Target.Explain(exception);
                    if (failure != lastFailure)
                    {
                        view.ShowFailure(failure);
                    }

                    lastFailure = failure;
                    await (master?.DisposeAsync() ?? default);
                    master = null;
                    result = ExitCode.Unavailable;
                    await Task.Delay(
                        done == count ? TimeSpan.Zero : interval > LeastRetryDelay ? interval : LeastRetryDelay, time, stopping);
                }

                if (done == count)
                {
                    return result.Value;
                }
            }
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested && count is null)
        {
            // Ctrl-C is how a watch ends.
            return ExitCode.Success;
        }
        finally
        {
            await (master?.DisposeAsync() ?? default);
        }
    }
}
