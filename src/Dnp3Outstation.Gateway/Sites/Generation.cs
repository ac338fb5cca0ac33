namespace Dnp3Outstation.Gateway.Sites;

/// <summary>The shared things of one configuration. Each is made once, or is taken over from the configuration before.</summary>
internal sealed class Generation<TKey, T>(Generation<TKey, T>? previous)
    where TKey : notnull
    where T : class
{
    private readonly Dictionary<TKey, T> _own = [];
    private readonly Dictionary<TKey, T>? _inherited = previous?._own;

    public IEnumerable<T> Values => _own.Values;

    /// <summary>The previous configuration's thing, or null.</summary>
    public T? Inherited(TKey key) => _inherited?.GetValueOrDefault(key);

    /// <param name="key">What the thing is known by.</param>
    /// <param name="create">Makes it.</param>
    /// <param name="stillFits">Whether the previous configuration's can be taken over. By default it can.</param>
    public T Get(TKey key, Func<T> create, Predicate<T>? stillFits = null)
    {
        if (!_own.TryGetValue(key, out var value))
        {
            value = Inherited(key) is { } old && stillFits?.Invoke(old) != false ? old : create();
            _own[key] = value;
        }

        return value;
    }
}
