using System.Net;

namespace Dnp3Outstation.Web.Access;

/// <summary>Allows each address ten wrong passwords a minute, and all together a thousand addresses that have sent one.</summary>
internal sealed class WrongGuesses(TimeProvider time)
{
    private const int MostEach = 10;
    private const int MostPeers = 1000;
    private static readonly TimeSpan Period = TimeSpan.FromMinutes(1);

    private readonly Dictionary<IPAddress, int> _counts = [];
    private long _since = time.GetTimestamp();

    /// <summary>Whether the peer may be told if its guess is right.</summary>
    public bool Allow(IPAddress peer, bool isWrong)
    {
        lock (_counts)
        {
            if (time.GetElapsedTime(_since) >= Period)
            {
                _counts.Clear();
                _since = time.GetTimestamp();
            }

            var count = _counts.GetValueOrDefault(peer);
            if (count >= MostEach || _counts.Count >= MostPeers)
            {
                return false;
            }

            if (isWrong)
            {
                _counts[peer] = count + 1;
            }

            return true;
        }
    }
}
