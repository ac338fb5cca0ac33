using System.Security.Cryptography;

namespace Dnp3Outstation.Web.Access;

/// <summary>The browsers that have signed in. Each holds a random key in place of the password.</summary>
internal sealed class Sessions(TimeProvider time)
{
    private const int Most = 64;
    private static readonly TimeSpan Lifetime = TimeSpan.FromHours(12);

    private readonly Dictionary<string, (Right Right, long Opened)> _open = [];

    public string Open(Right right)
    {
        var key = RandomNumberGenerator.GetHexString(48);
        lock (_open)
        {
            if (_open.Count == Most)
            {
                _open.Remove(_open.MinBy(each => each.Value.Opened).Key);
            }

            _open[key] = (right, time.GetTimestamp());
        }

        return key;
    }

    public Right? Find(string key)
    {
        lock (_open)
        {
            return _open.TryGetValue(key, out var session) && time.GetElapsedTime(session.Opened) < Lifetime ? session.Right : null;
        }
    }

    public void Close(string key)
    {
        lock (_open)
        {
            _open.Remove(key);
        }
    }
}
