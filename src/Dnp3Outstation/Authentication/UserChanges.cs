namespace Dnp3Outstation.Authentication;

/// <summary>A role that an authority has given, and its end.</summary>
internal sealed record Grant(UserRole Role, DateTimeOffset Expires);

/// <summary>A user whom an authority has changed. No key means deleted, and no grant means the configured rights.</summary>
internal sealed record ChangedUser(string Name, int Number, SecretKey? Key, Grant? Grant);

/// <summary>All that an authority has changed.</summary>
/// <param name="Sequence">The last status change sequence number (SCS) that was accepted, or -1.</param>
/// <param name="Users">At most one for each name.</param>
internal sealed record UserChanges(long Sequence, IReadOnlyList<ChangedUser> Users)
{
    public static UserChanges None { get; } = new(-1, []);

    public UserChanges With(ChangedUser user) => this with { Users = [.. Users.Where(other => other.Name != user.Name), user] };

    public IReadOnlyList<UserOptions> ApplyTo(IReadOnlyList<UserOptions> configured)
    {
        if (Users.Count == 0)
        {
            return configured;
        }

        List<UserOptions> users = [.. configured.Where(user => !Users.Any(changed => Replaces(changed, user)))];
        foreach (var (name, number, key, grant) in Users)
        {
            if (key is not null && grant is not null)
            {
                users.Add(new() { Name = name, Number = number, UpdateKey = key, Role = grant.Role, Expires = grant.Expires });
            }
            else if (key is not null && configured.FirstOrDefault(user => user.NameForAuthority == name) is { } rekeyed)
            {
                users.Add(rekeyed with { Name = name, Number = number, UpdateKey = key });
            }
        }

        return users;
    }

    private static bool Replaces(ChangedUser changed, UserOptions user) =>
        changed.Name == user.NameForAuthority || (changed.Key is not null && changed.Number == user.Number);
}
