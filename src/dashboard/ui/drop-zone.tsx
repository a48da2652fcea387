import { CloudUpload } from 'lucide-react';
import { useState, type ReactNode } from 'react';

interface DropZoneProps {
  label: string;
  hint: string;
  accept?: string;
  multiple?: boolean;
  onFiles: (files: File[]) => void;
}

/** It contains a real file input, so that it also works by keyboard and on phones. */
export function DropZone({ label, hint, accept, multiple, onFiles }: DropZoneProps): ReactNode {
  const [isOver, setIsOver] = useState(false);

  return (
    <label
      className="drop-zone"
      data-over={isOver}
      onDragOver={(event) => {
        event.preventDefault();
        setIsOver(true);
      }}
      onDragLeave={() => setIsOver(false)}
      onDrop={(event) => {
        event.preventDefault();
        setIsOver(false);
        onFiles([...event.dataTransfer.files]);
      }}
    >
      <CloudUpload />
      <strong>{label}</strong>
      <small>{hint}</small>
      <input
        type="file"
        className="unseen"
        accept={accept}
        multiple={multiple}
        onChange={({ target }) => {
          onFiles([...(target.files ?? [])]);
          // Otherwise choosing the same file again, once it is corrected, would not count as a change.
          target.value = '';
        }}
      />
    </label>
  );
}
