using Microsoft.Data.Sqlite;

namespace Dnp3Outstation.Sqlite;

/// <summary>A connection to the file, with its statements prepared once.</summary>
internal sealed class Database : IDisposable
{
    private readonly SqliteConnection _connection;
    private readonly Dictionary<string, SqliteCommand> _commands = [];

    public Database(string path)
    {
        _connection = new(new SqliteConnectionStringBuilder { DataSource = path, Pooling = false, DefaultTimeout = 5 }.ToString());
        _connection.Open();
    }

    /// <summary>Runs statements with parameters $0, $1 and so on, and returns the first value of the first row, or null.</summary>
    public object? Run(string sql, params ReadOnlySpan<object> values)
    {
        using var rows = Query(sql, values);
        var first = rows.Read() ? rows.GetValue(0) : null;

        // Disposing of the reader would run the remaining statements too, but hide their errors.
        while (rows.NextResult())
        {
        }

        return first;
    }

    public SqliteDataReader Query(string sql, params ReadOnlySpan<object> values)
    {
        if (!_commands.TryGetValue(sql, out var command))
        {
            command = _connection.CreateCommand();
            command.CommandText = sql;
            for (var n = 0; n < values.Length; n++)
            {
                command.Parameters.Add(new() { ParameterName = $"${n}" });
            }

            _commands.Add(sql, command);
        }

        for (var n = 0; n < values.Length; n++)
        {
            command.Parameters[n].Value = values[n];
        }

        return command.ExecuteReader();
    }

    /// <summary>Does all of the work or, if it throws, none.</summary>
    public void InTransaction(Action work)
    {
        try
        {
            Run("BEGIN IMMEDIATE");
            work();
            Run("COMMIT");
        }
        finally
        {
            // SQLite rolls back by itself after some errors, and not after others.
            if (SQLitePCL.raw.sqlite3_get_autocommit(_connection.Handle) == 0)
            {
                Run("ROLLBACK");
            }
        }
    }

    /// <exception cref="InvalidDataException">The value is of another type.</exception>
    public static T Expect<T>(object? value) =>
        value is T typed ? typed : throw new InvalidDataException("a row is missing, or has a column of the wrong type");

    public void Dispose()
    {
        foreach (var command in _commands.Values)
        {
            command.Dispose();
        }

        _connection.Dispose();
    }
}
