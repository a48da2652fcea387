import { Trash2 } from 'lucide-react';
import { useRef, useState, type ReactNode } from 'react';
import { useValija } from '../api/connection.js';
import { fieldFaultOf } from '../api/field-faults.js';
import { explainProblem } from '../api/problems.js';
import { as2Peers } from '../texts/as2-peers.js';
import { Button } from '../ui/button.js';
import { TextField, type Labelling } from '../ui/fields.js';
import { CertificateFacts, type Certificate } from './certificate-facts.js';
import { readCertificateFile } from './read-file.js';

interface CertificateFieldProps extends Labelling {
  companyId: string;
  name: string;
  stored: Certificate | undefined;
}

/** Shows what the gateway reads in the chosen file. The form's value under `name` is that certificate as PEM, or empty. */
export function CertificateField({ companyId, name, stored, ...labelling }: CertificateFieldProps): ReactNode {
  const valija = useValija();
  const input = useRef<HTMLInputElement>(null);
  const [certificate, setCertificate] = useState(stored);
  const [fault, setFault] = useState<string>();

  // The form cannot be submitted with a file that is unread or unreadable, which would quietly be left out.
  const show = (next: Certificate | undefined, problem?: string): void => {
    input.current?.setCustomValidity(problem ?? '');
    setCertificate(next);
    setFault(problem);
  };

  const read = async (file: File | undefined): Promise<void> => {
    if (!file) {
      show(stored);

      return;
    }

    const isStillChosen = (): boolean => input.current?.files?.[0] === file;
    input.current?.setCustomValidity(as2Peers.reading);

    try {
      const body = { file: await readCertificateFile(file) };
      const found = await valija.call('previewAs2Certificate', { params: { id: companyId }, body });
      if (isStillChosen()) show(found);
    } catch (error) {
      if (isStillChosen()) show(undefined, fieldFaultOf(error)?.advice ?? explainProblem(error));
    }
  };

  const remove = (): void => {
    if (input.current) input.current.value = '';
    input.current?.focus();
    show(undefined);
  };

  return (
    <div className="stack-tight">
      <TextField
        {...labelling}
        {...(fault !== undefined && { hint: fault, hintTone: 'danger' })}
        ref={input}
        name={name}
        type="file"
        onChange={({ target }) => void read(target.files?.[0])}
      />
      <input type="hidden" name={name} value={certificate?.pem ?? ''} />
      {certificate && <CertificateFacts certificate={certificate} />}
      {certificate && certificate.pem !== stored?.pem && <small>{as2Peers.checkFingerprint}</small>}
      {(certificate ?? fault) !== undefined && (
        <div className="row">
          <Button small icon={Trash2} onClick={remove}>
            {as2Peers.remove(labelling.label)}
          </Button>
        </div>
      )}
    </div>
  );
}
