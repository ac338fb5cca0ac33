namespace Dnp3Outstation.Meters.Modbus;

/// <summary>Counts what came of one unit's requests.</summary>
/// <remarks>
/// The unit counts as silent once a request has failed with all its retries, or in a way that a retry cannot mend. Any answer ends that.
/// </remarks>
internal sealed class UnitTally(byte unit, TimeProvider time)
{
    private readonly Lock _gate = new();
    private long _requests;
    private long _unanswered;
    private long _refused;
    private long _unansweredInARow;
    private bool _isSilent;
    private (long At, TimeSpan Took)? _answer;
    private (long At, ModbusException Error)? _failure;

    public void Add(TimeSpan took, ModbusException? failure, int retries)
    {
        var isAnswered = failure?.UnitAnswered != false;
        var now = time.GetTimestamp();
        lock (_gate)
        {
            _requests++;
            if (isAnswered)
            {
                _refused += failure is null ? 0 : 1;
                _unansweredInARow = 0;
                _isSilent = false;
                _answer = (now, took);
            }
            else
            {
                _unanswered++;
                _unansweredInARow++;
                _isSilent |= _unansweredInARow > retries || !failure!.MayPass;
            }

            if (failure is not null)
            {
                _failure = (now, failure);
            }
        }
    }

    public ModbusUnitStatus Read()
    {
        lock (_gate)
        {
            return new()
            {
                Unit = unit,
                Requests = _requests,
                Unanswered = _unanswered,
                Refused = _refused,
                IsSilent = _isSilent,
                SinceAnswer = _answer is { } answer ? time.GetElapsedTime(answer.At) : null,
                ResponseTime = _answer?.Took,
                LastFailure = _failure?.Error,
                SinceFailure = _failure is { } failure ? time.GetElapsedTime(failure.At) : null,
            };
        }
    }
}
