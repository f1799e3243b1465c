using System.ComponentModel;
using System.Diagnostics;
using AuctionPlatform.EventStore;

namespace AuctionPlatform.Embedded;

/// <summary>
/// Who runs PostgreSQL's programs: ourselves (no name), or an unprivileged account, because PostgreSQL refuses root.
/// </summary>
internal sealed record ServerAccount(string? Name)
{
    private static readonly ServerAccount Ourselves = new(Name: null);

    public static bool WeAreRoot => !OperatingSystem.IsWindows() && Environment.IsPrivilegedProcess;

    /// <summary>
    /// Under root, the account that already owns the server's files, else <c>postgres</c>, else <c>nobody</c>.
    /// </summary>
    public static async Task<ServerAccount> ForAsync(string serverPath, CancellationToken cancel)
    {
        if (!WeAreRoot)
        {
            return Ourselves;
        }

        string?[] names = [await OwnerAsync(serverPath, cancel), "postgres", "nobody"];
        foreach (var name in names.OfType<string>())
        {
            if (await Ourselves.RunAsync("id", ["-un", name], cancel) is (true, not "root" and var known))
            {
                return new ServerAccount(known);
            }
        }

        throw new StartupException(
            "PostgreSQL refuses to run as root, and this machine has no account named postgres or nobody. "
                + "Add one, run as an ordinary user, or give --database."
        );
    }

    /// <summary>Hands a folder of ours to the account, unless it has it already.</summary>
    public async Task GiveAsync(string path, CancellationToken cancel)
    {
        if (Name is null || await OwnerAsync(path, cancel) == Name)
        {
            return;
        }

        var (succeeded, output) = await Ourselves.RunAsync("chown", ["-RhP", Name, path], cancel);
        if (!succeeded)
        {
            throw new StartupException(
                $"{path} could not be handed to the account {Name}, which runs PostgreSQL: {output}. "
                    + "Name a folder on a local disk with --data."
            );
        }
    }

    /// <summary>Runs a program to its end.</summary>
    public async Task<(bool Succeeded, string Output)> RunAsync(
        string program,
        IEnumerable<string> arguments,
        CancellationToken cancel
    )
    {
        var command = Command(program, arguments);
        command.RedirectStandardOutput = command.RedirectStandardError = true;
        try
        {
            using var process = Process.Start(command)!;
            await using var abandon = cancel.Register(() => process.Kill(entireProcessTree: true));
            var output = process.StandardOutput.ReadToEndAsync(CancellationToken.None);
            var errors = await process.StandardError.ReadToEndAsync(CancellationToken.None);
            await Task.WhenAll(output, process.WaitForExitAsync(CancellationToken.None));
            cancel.ThrowIfCancellationRequested();

            var succeeded = process.ExitCode == 0;
            var said = succeeded || errors.Length == 0 ? await output : errors;
            return (succeeded, said.Trim());
        }
        catch (Win32Exception error)
        {
            return (false, error.Message);
        }
    }

    public ProcessStartInfo Command(string program, IEnumerable<string> arguments)
    {
        var command = new ProcessStartInfo(program, arguments)
        {
            UserName = Name,
            WorkingDirectory = Path.GetPathRoot(AppContext.BaseDirectory),
            CreateNoWindow = true,
            RedirectStandardInput = true,
        };

        // Our keys are none of PostgreSQL's business, and a user's own PG settings are meant for another server.
        foreach (var name in command.Environment.Keys.Where(IsWithheld).ToList())
        {
            command.Environment.Remove(name);
        }

        command.Environment["LC_ALL"] = "C";
        if (!OperatingSystem.IsWindows())
        {
            command.Environment["PATH"] = $"/usr/bin:/bin:{Environment.GetEnvironmentVariable("PATH")}";
        }

        return command;
    }

    private static bool IsWithheld(string variable) =>
        variable.StartsWith("AUCTION_", StringComparison.Ordinal)
        || variable.StartsWith("PG", StringComparison.Ordinal);

    // Unlike stat, ls reads the same on Linux and macOS.
    private static async Task<string?> OwnerAsync(string path, CancellationToken cancel)
    {
        if (!Directory.Exists(path))
        {
            return null;
        }

        var (succeeded, listing) = await Ourselves.RunAsync("ls", ["-ldL", path], cancel);
        return succeeded ? listing.Split(' ', StringSplitOptions.RemoveEmptyEntries)[2] : null;
    }
}
