using Dnp3Outstation.Authentication;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

/// <summary>The <c>authentication</c> section of a master. It names key files, which <see cref="MasterKeys"/> reads.</summary>
internal sealed record AuthenticationSection
{
    // Only a file of the kind FilePath counts towards a reload's fingerprint, and the outstation rewrites this one itself.
    private static readonly Kind<string> OwnFile = FilePath with { };

    private static readonly Kind<FunctionCode> Function = Choice([.. Enum.GetValues<FunctionCode>()
        .Where(function => function is >= FunctionCode.Read and <= FunctionCode.ActivateConfiguration)
        .Select(function => (Hyphenate($"{function}"), function))]);

    /// <summary>Everything but the users and the authority.</summary>
    public AuthenticationOptions Options { get; init; } = new();

    public IReadOnlyList<UserSection> Users { get; init; } = [];

    public string? AuthorityKeyFile { get; init; }

    public string? OutstationName { get; init; }

    public string? ChangedKeysFile { get; init; }

    public int AuthorityChallengeSize { get; init; } = 32;

    public static AuthenticationSection? Within(Settings s) =>
        s.Optional<AuthenticationSection>("authentication", null, new(), Read,
            "Secure Authentication v5 (SAv5). It is on when this section is given.");

    private static AuthenticationSection Read(Settings s, AuthenticationSection o)
    {
        var section = new AuthenticationSection
        {
            Users = s.Sections("users", new UserSection(), ReadUser, "The users who may authenticate requests."),
            Options = ReadOptions(s, o.Options),
            AuthorityKeyFile = s.Find("authorityKeyFile", FilePath,
                "A file with the 32-octet key of the authority, a third party that may change users and update keys."),
            OutstationName = s.Find("outstationName", Text, "The name by which the authority knows this outstation."),
            ChangedKeysFile = s.Find(
                "changedKeysFile", OwnFile, "The file that stores the authority's changes. By default it is in the state folder, or else "
                    + "beside `authorityKeyFile`."),
            AuthorityChallengeSize = s.Get(
                "authorityChallengeSize", o.AuthorityChallengeSize, Integer(4, 64),
                "The number of random challenge octets in an update key change reply (g120v12)."),
        };
        var hasAuthority = section.AuthorityKeyFile is not null;
        s.Require(section.Users.Count > 0 || hasAuthority, "needs a user, as in users[0].updateKeyFile, or an authorityKeyFile.");
        s.Require(!hasAuthority || !string.IsNullOrEmpty(section.OutstationName), "needs an outstationName beside its authorityKeyFile.");
        s.Require(
            hasAuthority || (section.OutstationName ?? section.ChangedKeysFile) is null,
            "has settings for an authority, but no authorityKeyFile.");
        return section;
    }

    private static AuthenticationOptions ReadOptions(Settings s, AuthenticationOptions o) => o with
    {
        Mac = s.Get(
            "mac",
            o.Mac,
            Choice(
                ("sha256-16", MacAlgorithm.Sha256In16Octets),
                ("sha256-8", MacAlgorithm.Sha256In8Octets),
                ("sha1-10", MacAlgorithm.Sha1In10Octets),
                ("sha1-8", MacAlgorithm.Sha1In8Octets)),
            "The HMAC algorithm, and the number of its octets that are sent."),
        AggressiveMode = s.Get("aggressiveMode", o.AggressiveMode, YesOrNo,
            "Accepts aggressive mode requests, which carry their own MAC and need no challenge."),
        ReplyTimeout = s.Get("replyTimeout", o.ReplyTimeout, Duration, "How long the outstation waits for the reply to a challenge."),
        KeyLifetime = s.Get("keyLifetime", o.KeyLifetime, Duration.Or("forever"), "How long session keys stay valid."),
        MaxKeyUses = s.Get("maxKeyUses", o.MaxKeyUses, Whole,
            "How many requests can be authenticated before the session keys must change."),
        AlsoCritical = s.List(
            "alsoCritical", o.AlsoCritical, Function,
            "Functions that need authentication in addition to the mandatory ones. By default, the freezes and assign class."),
        Thresholds = s.Dictionary(
            "thresholds", o.Thresholds, Choice<SecurityStatistic>(), Whole,
            "The threshold of a security statistic. KEY is its name, such as `errors-sent`."),
        StatisticsClass = s.Get(
            "statisticsClass",
            o.StatisticsClass,
            Choice(("none", EventClass.None), ("1", EventClass.Class1), ("2", EventClass.Class2), ("3", EventClass.Class3)),
            "The class of security statistic events (g122)."),
        StatisticsInClass0 = s.Get("statisticsInClass0", o.StatisticsInClass0, YesOrNo,
            "Includes the security statistics (g121) in class 0."),
    };

    private static UserSection ReadUser(Settings s, UserSection o)
    {
        var user = new UserSection
        {
            Number = s.Get("number", o.Number, Integer(1, (int)ushort.MaxValue), "The user number that the master sends."),
            UpdateKeyFile = s.Find("updateKeyFile", FilePath, "A file with the user's update key, as 32 or 64 hexadecimal digits.") ?? "",
            Name = s.Find("name", Text, "The user's name, for logs and for the authority."),
            Role = s.Get("role", o.Role, Choice<UserRole>(), "The role, which decides the critical functions that the user may use."),
            Functions = s.List("functions", null!, Function, "The critical functions that the user may use, in place of a role."),
        };
        s.Require(user.UpdateKeyFile.Length > 0, "needs an updateKeyFile.");
        s.Require(user.Functions is null || s.LayersOf("role").Count == 0, "has both a role and functions. Give one of them.");
        return user;
    }
}

/// <summary>An item of <c>authentication.users</c>.</summary>
internal sealed record UserSection
{
    public int Number { get; init; } = 1;

    public string UpdateKeyFile { get; init; } = "";

    public string? Name { get; init; }

    public UserRole Role { get; init; } = UserRole.SingleUser;

    public IReadOnlyList<FunctionCode>? Functions { get; init; }
}
