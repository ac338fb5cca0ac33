using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Dnp3Outstation.Options;

/// <summary>
/// The properties of a record of options that have been given other values. It goes by reflection, so that no new option can be
/// forgotten here.
/// </summary>
internal sealed class ChangedOptions<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicProperties)] T>
    where T : class
{
    private static readonly PropertyInfo[] Properties =
        Array.FindAll(typeof(T).GetProperties(BindingFlags.Public | BindingFlags.Instance), property => property.CanWrite);

    private readonly Dictionary<PropertyInfo, object?> _values = [];

    public void Note(T before, T after)
    {
        foreach (var property in Properties.Where(property => !Equals(property.GetValue(before), property.GetValue(after))))
        {
            _values[property] = property.GetValue(after);
        }
    }

    /// <summary>Writes the values into a copy that nobody else has yet.</summary>
    public T Into(T copy)
    {
        foreach (var property in Properties.Where(_values.ContainsKey))
        {
            property.SetValue(copy, _values[property]);
        }

        return copy;
    }
}

/// <summary>The same for a master, down to the single options of its link and its unsolicited reporting.</summary>
internal sealed class ChangedMasterOptions
{
    private readonly ChangedOptions<MasterOptions> _master = new();
    private readonly ChangedOptions<Link.LinkOptions> _link = new();
    private readonly ChangedOptions<UnsolicitedOptions> _unsolicited = new();

    public void Note(MasterOptions before, MasterOptions after)
    {
        // Setting the address can turn AnswerAny off, so the two are noted together.
        before = before.Address == after.Address ? before : before with { AnswerAny = !after.AnswerAny };
        _master.Note(before, after with { Link = before.Link, Unsolicited = before.Unsolicited });
        _link.Note(before.Link, after.Link);
        _unsolicited.Note(before.Unsolicited, after.Unsolicited);
    }

    public MasterOptions Over(MasterOptions planned) => _master.Into(
        planned with { Link = _link.Into(planned.Link with { }), Unsolicited = _unsolicited.Into(planned.Unsolicited with { }) });
}
