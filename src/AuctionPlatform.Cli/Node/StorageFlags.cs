using System.CommandLine;
using AuctionPlatform.Embedded;

namespace AuctionPlatform.Cli;

/// <summary>The flags that say where the events are kept.</summary>
internal sealed class StorageFlags
{
    private const string DatabaseVariable = "AUCTION_DATABASE";

    private readonly Option<string?> _data = Flags.Text(
        "--data",
        "dir",
        $"The folder of the embedded PostgreSQL and its keys. Default: {DataFolder.DefaultPath}"
    );
    private readonly Option<string?> _database = Flags.Text(
        "--database",
        "connection",
        $"A PostgreSQL to use in place of the embedded one. Default: {DatabaseVariable}"
    );

    public IEnumerable<Option> Options => [_data, _database];

    public Site Read(ParseResult call)
    {
        var shell = Shell.Of(call);
        var folder = call.GetValue(_data);
        if ((call.GetValue(_database) ?? shell.Variable(DatabaseVariable)) is not { } connection)
        {
            return new(new DataFolder(folder ?? DataFolder.DefaultPath), shell.Variable);
        }

        // Whoever names a folder may think that this is a trial, far from the real database.
        if (folder is not null)
        {
            var given = call.GetValue(_database) is null ? DatabaseVariable : _database.Name;
            shell.Report($"Warning: --data is ignored. This works on the database that {given} names.");
        }

        return new(connection, shell.Variable);
    }
}
